"""mg_watchdog: the exit codes that it returns, the signals that it passes on, and the launchers that it ends."""
import os
import signal
from pathlib import Path

import pytest
from programs import finish, run, running, runs_done, saved_bytes, start, wait_until

TINY = "mg_ensemble -m 2 -s 2 --runs 4"
ENDLESS = "mg_ensemble -m 5 -s 2 --runs 1e9"
SHORT_TIMEOUTS = {"MG_SILENCE_SECONDS": "1"}


def test_without_a_report_it_returns_the_exit_code_of_the_launcher():
    run("mg_watchdog sh -c 'exit 3'", code=3)
    run("mg_watchdog sh -c 'kill -KILL $$'", code=137)
    assert "cannot start absent" in run("mg_watchdog absent", code=127)
    assert "Usage" in run("mg_watchdog", code=2) and "Usage" in run("mg_watchdog --help")
    assert os.listdir() == []


@pytest.mark.parametrize("options, code", [("--runs 4", 0), ("--theta 2", 2), ("--runs 1e9 --time-limit 0.01", 75)])
def test_the_exit_code_of_rank_0_wins_over_that_of_srun_for_a_killed_rank(options, code):
    run(f"mg_watchdog --status-dir missing sh -c 'mg_ensemble -m 2 -s 2 {options}; exit 137'", code=code)


def test_a_launcher_that_outlives_its_job_is_ended_with_what_it_leaves_behind():
    printed = run(f"mg_watchdog sh -c 'sleep 1000 & echo $! >child; {TINY}; trap \"\" TERM; wait'", env=SHORT_TIMEOUTS)
    assert "sh did not return after the job had finished" in printed
    assert not Path("/proc", Path("child").read_text().strip()).exists()
    assert sorted(os.listdir()) == ["child", "results.h5"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_on_which_mpirun_would_kill_stops_the_job_cleanly(stop):
    job = start(ENDLESS, ranks=2)
    wait_until(saved_bytes)
    job.send_signal(stop)
    assert "stopped by SIGUSR1" in finish(job, 75) and runs_done() > 0


def test_a_second_interrupt_ends_the_launcher():
    with running("mg_watchdog sh -c 'trap \"touch asked\" USR1; touch ready; while :; do sleep 0.05; done'") as job:
        for sign in ("ready", "asked"):
            wait_until(Path(sign).exists)
            job.send_signal(signal.SIGINT)
        assert "before a second interrupt" in finish(job, 1)


def test_the_job_stops_if_the_watchdog_is_killed():
    with running(f"mg_watchdog {ENDLESS}") as job:
        wait_until(saved_bytes)
        job.kill()
        assert "stopped by SIGUSR1" in finish(job, -signal.SIGKILL)
