"""When the batch scripts requeue. Small scripts stand for SLURM's commands and for launchers that misbehave."""
import os
import signal
import time
from pathlib import Path

import pytest
from programs import BUILD, ROOT, finish, run, saved_states, start, wait_until, with_clock

ENDLESS = "--steps 1e10 --checkpoint-every 0.05"
# The end of a stand-in for a launcher: it kills rank 0 once that has saved something.
KILL_AFTER_PROGRESS = ('"${@:5}" & until [[ -e $(ls results.h5.parts/*.state | head -1) ]]; do sleep 0.05; done\n'
                       "kill -KILL $!")
USE_UP_THE_ALLOCATION = "truncate -s +7200 clock"


def stand_in(name, code):
    Path("bin", name).write_text(f"#!/bin/bash\n{code}\n")
    Path("bin", name).chmod(0o755)


@pytest.fixture(autouse=True)
def cluster(own_folder):
    os.mkdir("bin")
    for name in ("mg_ensemble", "mg_analyze", "mg_slurm.sh"):
        Path("bin", name).symlink_to(BUILD / "bin" / name)
    Path("job.ini").write_text("m = 2\ns = 2\nruns = 1\nrecord-runs = 0\n")
    stand_in("scontrol", 'echo "$*" >>requeued')
    stand_in("squeue", "echo RUNNING")
    stand_in("mpirun", 'exec "${@:5}"')


def submit(options="", code=0, stop=False, script="paper", **env):
    """Returns the log, and whether the job was requeued. With `stop`, the job is signalled once it has a checkpoint."""
    for name in ("requeued", "clock"):
        Path(name).unlink(missing_ok=True)
    job = start(f"{with_clock()} bash {ROOT}/jobs/slurm/{script}.sbatch job.ini results.h5 {options}",
                env={"MG_BIN": str(Path("bin").resolve()), "SLURM_JOB_ID": "7", "SLURM_NTASKS": "1",
                     "SLURM_JOB_END_TIME": str(int(time.time() + 3600))} | env)
    if stop:
        wait_until(lambda: job.poll() is not None or saved_states())
        job.send_signal(signal.SIGUSR1)
    log = finish(job, code)
    assert not list(Path().glob(".mg_watchdog*"))
    return log, Path("requeued").exists() and Path("requeued").read_text() == "requeue 7\n"


def test_a_stop_is_requeued_and_does_not_read_like_a_crash():
    os.remove("bin/mpirun")
    log, requeued = submit(ENDLESS, stop=True, OMPI_MCA_rmaps_base_oversubscribe="1")
    assert requeued and "has made progress" in log
    assert [word for word in ("abort", "error", "non-zero", "warning") if word in log.lower()] == []


@pytest.mark.parametrize("listed, env, chosen", [
    ("none pmi2 pmix", {}, ["--mpi=pmix"]), ("none pmi2", {}, []),
    ("none pmi2 pmix", {"SLURM_MPI_TYPE": "pmi2"}, ["--mpi=pmi2"])])
def test_srun_is_requeued_too_and_gets_an_mpi_type_that_the_site_has(listed, env, chosen):
    stand_in("srun", f'[[ $1 != --mpi=list ]] || exec echo {listed}\n'
                     'while [[ $1 == --* ]]; do echo "$1" >>options; shift; done; exec "$@"')
    assert submit(ENDLESS, stop=True, script="srun", **env)[1]
    assert Path("options").read_text().split() == [*chosen, "--kill-on-bad-exit"]


def test_a_killed_rank_is_requeued_only_after_progress():
    stand_in("mpirun", f"{KILL_AFTER_PROGRESS}; exit 137")
    assert submit(ENDLESS)[1]
    stand_in("mpirun", "exit 137")
    log, requeued = submit(ENDLESS, code=137)
    assert not requeued and "no progress" in log


@pytest.mark.parametrize("options, env, code, reason", [
    ("--theta 2", {}, 2, "the input is bad"), (f"{ENDLESS} --overwrite", {}, 75, "--overwrite would discard"),
    (ENDLESS, {"SLURM_RESTART_COUNT": "3", "MG_MOST_REQUEUES": "3"}, 75, "requeued 3 times")])
def test_it_says_why_it_stops(options, env, code, reason):
    log, requeued = submit(options, code, stop=code == 75, **env)
    assert not requeued and reason in log


def test_a_cancelled_job_stays_cancelled():
    stand_in("squeue", "echo COMPLETING")
    assert not submit(ENDLESS, code=75, stop=True)[1]


def test_a_launcher_that_does_not_return_is_ended():
    stand_in("mpirun", '"${@:5}"; trap "" TERM; exec sleep 1000')
    log, requeued = submit(MG_SILENCE_SECONDS="1")
    assert not requeued and "mpirun did not return" in log and Path("results_analysis.h5").exists()


@pytest.mark.parametrize("then, silence", [(USE_UP_THE_ALLOCATION, "1000"), (":", "1")], ids=["time", "heartbeat"])
def test_so_is_one_that_has_lost_rank_0(then, silence):
    stand_in("mpirun", f"{KILL_AFTER_PROGRESS}; {then}; exec sleep 1000")
    assert submit(ENDLESS, MG_SILENCE_SECONDS=silence)[1]


def test_the_analysis_gets_an_allocation_of_its_own_if_it_needs_one():
    os.remove("bin/mg_analyze")
    stand_in("mg_analyze", f"{USE_UP_THE_ALLOCATION}; exec sleep 1000")
    assert submit()[1]
    log, requeued = submit(code=75)
    assert not requeued and "does not fit in a whole allocation" in log


@pytest.mark.parametrize("launch, is_repeated", [('exec "${@:5}"', False), ("exit 1", True), ("exec sleep 1000", True)])
def test_the_analysis_uses_the_launcher_or_else_one_process(launch, is_repeated):
    stand_in("mpirun", f'[[ $5 == mg_analyze ]] || exec "${{@:5}}"; echo "$2" >ranks; {launch}')
    log, _ = submit(SLURM_NTASKS="4", MG_SILENCE_SECONDS="1")
    assert Path("ranks").read_text() == "4\n" and ("repeated on one" in log) == is_repeated
    assert Path("results_analysis.h5").exists()


@pytest.mark.parametrize("allocation, tasks", [({"SLURM_NTASKS": "4"}, 4), ({"SLURM_TASKS_PER_NODE": "4(x2),3"}, 11),
                                               ({"SLURM_NTASKS": "1", "SLURM_TASKS_PER_NODE": "1"}, None)])
def test_a_job_with_fewer_ranks_than_tasks_says_so(allocation, tasks):
    printed = run("mg_ensemble --config job.ini --time-limit 100", env={"SLURM_JOB_ID": "7"} | allocation)
    assert f"plays on 1 rank, and its allocation has {tasks} tasks" in printed if tasks else "warning" not in printed
