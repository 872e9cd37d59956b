"""Drives every thread of the programs. "tools/check threads" runs this on a build with ThreadSanitizer."""
import signal
from pathlib import Path

import pytest
from programs import BUILD, assert_same_datasets, finish, run, saved_states, start, wait_until

SHORT_RUNS = "-N 21 -m 2,5 -s 2 --runs 200 --transient 100 --steps 200 --record-runs 8 --record-steps 50 --samples 4"
ENDLESS_RUNS = "-N 21 -m 3 -s 2 --runs 8 --steps 1e10 --checkpoint-every 0.05"


@pytest.fixture(autouse=True)
def no_race_is_reported(tmp_path, monkeypatch):
    """Reports go to files, so that none is missed in a process whose exit code or output is not looked at."""
    assert b"__tsan_init" in (BUILD / "bin/mg_ensemble").read_bytes(), "this build has no ThreadSanitizer"
    monkeypatch.chdir(tmp_path)
    suppressions = Path(__file__).with_name("suppressions.txt")
    monkeypatch.setenv("TSAN_OPTIONS", f"log_path={tmp_path}/race suppressions={suppressions}")
    yield
    reports = "".join(path.read_text() for path in tmp_path.glob("race.*"))
    assert not reports, reports


def test_jobs_on_one_and_three_ranks_and_their_analysis():
    run(f"mg_ensemble {SHORT_RUNS} --checkpoint-every 0.01 -o one.h5")
    run(f"mg_ensemble {SHORT_RUNS} --checkpoint-every 0.01 -o three.h5", ranks=3)
    assert_same_datasets("one.h5", "three.h5")
    run("mg_analyze one.h5 --threads 1 -o serial.h5")
    run("mg_analyze one.h5 --threads 4 -o parallel.h5 --csv tables")
    assert_same_datasets("serial.h5", "parallel.h5")


def test_a_job_that_chooses_its_own_steps_and_runs():
    run(f"mg_ensemble {SHORT_RUNS} --settle 20% --target-error 5%", ranks=2)


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_job_that_is_stopped_by_a_signal_and_then_by_its_time_limit(ranks):
    job = start(f"mg_ensemble {ENDLESS_RUNS}", ranks)
    wait_until(saved_states)
    job.send_signal(signal.SIGUSR1)
    finish(job, code=75)
    run(f"mg_ensemble {ENDLESS_RUNS} --time-limit 1", ranks, code=75)


def test_the_thread_that_asks_slurm_for_the_time_left():
    Path("squeue").write_text("#!/bin/sh\necho 0:03\n")
    Path("squeue").chmod(0o755)
    env = {"SLURM_JOB_ID": "1", "PATH": f"{Path.cwd()}:{BUILD}/bin:/usr/bin:/bin"}
    assert "time limit" in run(f"mg_ensemble {ENDLESS_RUNS}", code=75, env=env)
