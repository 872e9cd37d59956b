"""Stopping, killing, resuming and extending."""
import os
import random
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from programs import (LONG_RUNS, SMALL_JOB, assert_same_datasets, children_of, finish, run, runs_done, saved_bytes,
                      saved_states, start, table, wait_until)

UNITS = 6 * 700
ENDLESS = "-m 5 -s 2 --runs 4 --steps 1e10 --record-runs 0"


def is_joining():
    return any(Path("results.h5.parts").glob("results.*.tmp")) and saved_bytes() > 0


def finish_after_kill(job):
    """If a rank dies as it connects, Open MPI 4.1's mpirun can deadlock with every rank ended. No rank may hang."""
    def ranks_have_ended():
        states = subprocess.run(["ps", "-o", "state=", "--ppid", str(job.pid)], capture_output=True, text=True)
        return set(states.stdout.split()) <= {"Z"}

    wait_until(lambda: job.poll() is not None or time.sleep(0.1) or ranks_have_ended())
    try:
        job.wait(timeout=10)
    except subprocess.TimeoutExpired:
        if ranks_have_ended():
            job.kill()
    return finish(job, None)


@pytest.mark.parametrize("options, reference, share_of_kills",
                         [(SMALL_JOB, "undisturbed", 1), (LONG_RUNS, "unbroken", 0.5)], ids=["short runs", "long runs"])
def test_a_job_survives_kills_of_any_rank_at_any_moment(options, reference, share_of_kills, request):
    undisturbed = request.getfixturevalue(reference)
    chance, kills, done, in_mid_play = random.Random(4), 0, 0, 0
    while kills < share_of_kills * request.config.getoption("--kills"):
        ranks = chance.randint(1, 4)
        before, states = saved_bytes(), saved_states()
        job = start(f"mg_ensemble {options} --checkpoint-every 0.1", ranks, watchdog=False,
                    env={"OMPI_MCA_odls_base_sigkill_timeout": "0"})
        moment = chance.choice([lambda: True, is_joining] + 4 * [
            lambda: saved_bytes() > before or saved_states() - states])
        wait_until(lambda: job.poll() is not None or children_of(job))
        wait_until(lambda: job.poll() is not None or moment())
        time.sleep(chance.uniform(0, 0.02 if moment is is_joining else 0.2))
        victims = children_of(job)
        try:
            os.kill(chance.choice(victims), signal.SIGKILL)
        except (IndexError, ProcessLookupError):
            pass  # the job has ended, and that is no kill
        printed = finish_after_kill(job)
        assert "damaged" not in printed and "does not fit" not in printed
        in_mid_play += bool(saved_states())
        kills += job.returncode != 0
        if Path("results.h5").exists():
            done, earlier = runs_done(), done
            assert done >= earlier
        if job.returncode == 0:
            assert_same_datasets("results.h5", undisturbed)
            os.remove("results.h5")
            done = 0
    run(f"mg_ensemble {options}", ranks=2)
    assert_same_datasets("results.h5", undisturbed)
    assert os.listdir() == ["results.h5"]
    assert in_mid_play > 0 or options == SMALL_JOB


def test_a_kill_during_the_join_costs_no_run():
    command = "mg_ensemble -m 1:3 -s 2 --runs 3000 --steps 10 --transient 0 --record-runs all"
    job = start(command)
    wait_until(is_joining)
    job.kill()
    finish(job, -signal.SIGKILL)
    assert "played 0 runs" in run(command)
    run(f"{command} -o undisturbed.h5")
    assert_same_datasets("results.h5", "undisturbed.h5")


@pytest.mark.parametrize("stop, ranks", [(signal.SIGUSR1, 3), (signal.SIGTERM, 0), (signal.SIGINT, 0)])
def test_a_signal_saves_and_the_same_command_goes_on(undisturbed, stop, ranks):
    job = start(f"mg_ensemble {SMALL_JOB} --simd portable", ranks, watchdog=False)
    wait_until(saved_bytes)
    job.send_signal(stop)
    assert f"stopped by {stop.name}" in finish(job, 75)
    done = runs_done()
    assert 0 < done < UNITS
    with h5py.File("results.h5") as file:
        assert file.attrs["complete"] == 0
    assert f"partial: {done} of {UNITS}" in run("mg_analyze results.h5 --csv .")
    assert sum(int(row["runs"]) for row in table("volatility.csv")) == done
    assert f"played {UNITS - done} runs" in run(f"mg_ensemble {SMALL_JOB}", ranks=2)
    assert_same_datasets("results.h5", undisturbed)


def test_a_signal_to_one_worker_stops_them_all():
    job = start(f"mg_ensemble {ENDLESS}", ranks=3)
    wait_until(Path("results.h5").exists)
    os.kill(children_of(job)[-1], signal.SIGTERM)
    assert "stopped by SIGTERM" in finish(job, 75)


def test_the_time_limit_does_not_wait_for_long_runs():
    assert "stopped by the time limit" in run(f"mg_ensemble {ENDLESS} --time-limit 0:01", ranks=2, code=75)


def test_a_running_job_can_be_looked_at():
    job = start("mg_ensemble -m 5 -s 2 --runs 1e9 --checkpoint-every 0.1")
    try:
        wait_until(saved_bytes)
        assert runs_done() > 0
        assert "is partial" in run("mg_analyze results.h5")
    finally:
        job.terminate()
    finish(job, 75)


def test_a_complete_job_says_so_and_is_left_alone(undisturbed):
    before = undisturbed.read_bytes()
    assert "already complete" in run(f"mg_ensemble {SMALL_JOB} -o {undisturbed}", ranks=2)
    assert undisturbed.read_bytes() == before


def test_more_runs_and_cells_play_only_what_is_missing(undisturbed):
    run("mg_ensemble -m 5,8 -s 3 --runs 10 --record-runs 20 --record-steps 200")
    assert f"{UNITS - 20} still to play" in run(f"mg_ensemble {SMALL_JOB} --dry-run")
    assert f"played {UNITS - 20} runs" in run(f"mg_ensemble {SMALL_JOB}")
    assert_same_datasets("results.h5", undisturbed)


def test_another_job_is_refused_with_the_difference_unless_it_overwrites():
    run("mg_ensemble -m 2 -s 2 --runs 2 --steps 100")
    before = Path("results.h5").read_bytes()
    assert "steps: 100 in the file, 200 now" in run("mg_ensemble -m 2 -s 2 --runs 2 --steps 200", code=2)
    assert Path("results.h5").read_bytes() == before
    assert "played 2 runs" in run("mg_ensemble -m 2 -s 2 --runs 2 --steps 200 --overwrite")


def test_a_dry_run_estimates_and_makes_no_file(undisturbed):
    printed = run(f"mg_ensemble {SMALL_JOB} --dry-run")
    assert re.search(rf"cells +6\nunits +{UNITS} .*\ncore-hours .*\nmemory per rank", printed)
    assert 0.5 < float(re.search(r"file size +(\S+) MiB", printed)[1]) * 2 ** 20 / undisturbed.stat().st_size < 2
    assert os.listdir() == []
