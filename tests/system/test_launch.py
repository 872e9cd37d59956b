"""What launchers, schedulers and shells do to the programs: signals, deadlines, ranks and standard streams."""
import os
import signal
import time
from pathlib import Path

import pytest
from programs import (SMALL_JOB, assert_same_datasets, finish, run, running, runs_done, saved_bytes, skip_time,
                      wait_for_cpu_time, wait_until, with_clock)

ENDLESS = "mg_ensemble -m 5 -s 2 --runs 1e9"
TINY = "mg_ensemble -m 2 -s 2 --runs 4"


@pytest.mark.parametrize("stop", [signal.SIGHUP, signal.SIGXCPU, signal.SIGUSR2])
def test_a_signal_takes_the_stop_path(stop):
    with running(ENDLESS) as job:
        wait_until(saved_bytes)
        job.send_signal(stop)
        assert f"stopped by {stop.name}" in finish(job, 75)


def test_nohup_keeps_a_job_going():
    with running(f"nohup {ENDLESS} --checkpoint-every 0.1") as job:
        wait_until(saved_bytes)
        job.send_signal(signal.SIGHUP)
        for _ in range(5):
            before = saved_bytes()
            wait_until(lambda: job.poll() is not None or saved_bytes() > before)
        job.terminate()
        assert "stopped by SIGTERM" in finish(job, 75)


def test_a_limit_on_cpu_time_stops_a_job_before_it_kills_it():
    assert "stopped by SIGXCPU" in run(f"prlimit --cpu=2 {ENDLESS}", code=75)
    assert runs_done() > 0


def slurm_job(squeue, ends_in=None):
    """The environment of a job whose squeue is this shell code. Each call leaves a line in the file `asked`."""
    Path("squeue").write_text(f"#!/bin/sh\necho >>asked\n{squeue}\n")
    Path("squeue").chmod(0o755)
    end = {} if ends_in is None else {"SLURM_JOB_END_TIME": str(int(time.time() + ends_in))}
    return {"SLURM_JOB_ID": "7", "PATH": f"{Path.cwd()}:{run('printenv PATH').strip()}"} | end


def squeue_calls():
    return Path("asked").read_text().count("\n") if Path("asked").exists() else 0


ONE_LONG_RUN = "mg_ensemble -m 2 -s 2 --steps 1e10"


@pytest.mark.parametrize("squeue, ends_in, asked", [
    ("echo INVALID 1000", None, 1), ("echo 0:01", -100, 1),
    ('[ -n "$SQUEUE_STATES$SQUEUE_USERS$SLURM_CLUSTERS" ] || echo 0:01', None, 1),
    ("[ $(wc -l <asked) -gt 1 ] && echo 0:01", None, 2)],
    ids=["past its limit", "stale end time", "filters", "busy at first"])
def test_the_deadline_from_squeue(squeue, ends_in, asked):
    env = slurm_job(squeue, ends_in) | {"SQUEUE_STATES": "PD", "SQUEUE_USERS": "x", "SLURM_CLUSTERS": "all"}
    printed = run(ONE_LONG_RUN, code=75, env=env)
    assert "stopped by the time limit" in printed and squeue_calls() == asked
    assert ("squeue does not tell" in printed) == (asked == 2)


@pytest.mark.parametrize("options", ["", "--time-limit 1e6"])
def test_the_end_time_needs_no_squeue_and_wins_over_a_later_time_limit(options):
    env = slurm_job("echo UNLIMITED", 3600) | {"SLURM_JOB_ID": ""}  # so it is not asked near the end either
    with running(f"{with_clock()} {ONE_LONG_RUN} {options}", env=env) as job:
        wait_for_cpu_time(job, 0.3)
        skip_time(3600)
        assert "stopped by the time limit" in finish(job, 75) and squeue_calls() == 0


def test_squeue_wins_over_a_later_time_limit_and_an_earlier_one_over_slurm():
    assert "stopped by the time limit" in run(f"{ONE_LONG_RUN} --time-limit 1e6", code=75, env=slurm_job("echo 0:01"))
    printed = run(f"{ONE_LONG_RUN} --time-limit 0.1", code=75, env=slurm_job("echo UNLIMITED", 1e6))
    assert "stopped by the time limit" in printed and squeue_calls() == 1


def test_squeue_is_asked_near_the_deadline_in_case_the_limit_has_changed():
    # While the clock stands still no wait times out, so only finished runs make rank 0 look at its deadline again.
    many_short_runs = "mg_ensemble -m 2 -s 2 --runs 1e8 --record-runs 0"
    with running(f"{with_clock(stopped=True)} {many_short_runs}", env=slurm_job("echo 0:01", 3600)) as job:
        wait_for_cpu_time(job, 0.3)
        assert squeue_calls() == 0
        skip_time(3600 - 120 - 14)  # the margin is 120 s, and squeue is asked 15 s before it
        printed = finish(job, 75)
    assert "stopped by the time limit" in printed and "squeue does not tell" not in printed and squeue_calls() == 1


def test_a_job_does_not_wait_for_a_controller_that_hangs():
    printed = run(TINY, env=slurm_job("sleep 1000"))
    assert "is complete" in printed and "squeue does not tell" not in printed


def test_ranks_with_different_arguments_are_refused():
    for other in ("-o other.h5", "--dry-run", "--bogus"):
        printed = run(f"{TINY} : -n 1 {TINY} {other}", ranks=2, code=2)
        assert printed.count("different arguments") == 1 and f"rank 2: {TINY} {other}\n" in printed
    assert os.listdir() == []
    assert "on 2 ranks" in run(f"{TINY} : -n 1 mg_ensemble --runs=4e0 --strategies 2 -m 2", ranks=1)


def test_srun_without_pmix():
    step = {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}
    printed = run("mg_ensemble", code=2, env=step | {"SLURM_PROCID": "0"})
    assert "srun --mpi=pmix" in printed and "srun --exact -n1" in printed
    assert run("mg_ensemble", code=2, env=step | {"SLURM_PROCID": "3"}) == ""
    assert os.listdir() == []


@pytest.mark.parametrize("launcher", [{"PMI_RANK": "0", "PMI_SIZE": "2"}, {"PMI_RANK": "1"}, {"PALS_RANKID": "3"},
                                      {"MV2_COMM_WORLD_SIZE": "4", "MV2_COMM_WORLD_RANK": "2"}])
def test_a_launcher_of_another_mpi_is_refused(launcher):
    assert "belongs to another MPI" in run(TINY, code=2, env=launcher)
    assert os.listdir() == []


def test_such_a_launcher_may_start_one_rank():
    assert "is complete" in run(TINY, env={"PMI_RANK": "0", "PMI_SIZE": "1"})


@pytest.mark.parametrize("question", ["--help", "--version", "--status", "--dry-run"])
def test_a_question_is_answered_once_and_without_mpi(undisturbed, question):
    command = f"mg_ensemble {SMALL_JOB} -o {undisturbed} {question}"
    assert run(command, ranks=3, env={"OMPI_MCA_pml": "missing"}) == run(command) != ""


@pytest.mark.parametrize("closed", ["<&- >&-", "<&- >&- 2>&-", "2>&-"])
def test_no_file_takes_the_place_of_a_closed_stream(closed):
    run(f"{TINY} -o open.h5")
    run(f"sh -c '{TINY} {closed}'")
    assert_same_datasets("results.h5", "open.h5")
    run("mg_analyze results.h5 --csv open")
    run(f"sh -c 'mg_analyze results.h5 --csv closed {closed}'", code=1 if " >&-" in closed else 0)
    run("diff -r open closed")


def test_an_answer_that_cannot_be_written_is_a_failure():
    run(TINY)
    for command in ("mg_ensemble --help", "mg_ensemble --version", "mg_ensemble --status", f"{TINY} --dry-run",
                    "mg_analyze --help", "mg_analyze results.h5"):
        assert "standard output: No space left" in run(f"sh -c '{command} >/dev/full'", code=1)
    assert Path("analysis.h5").exists()


def test_a_full_disk_under_the_log_does_not_stop_a_job():
    assert run(f"sh -c '{TINY} >/dev/full'").count("continues without its log") == 1
    run(f"sh -c '{TINY} --runs 4 -o other.h5 >/dev/full 2>&1'")
    assert runs_done() == runs_done("other.h5") == 4
