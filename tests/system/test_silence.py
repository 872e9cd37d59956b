"""Ranks that freeze, come back, are only slow, or never start."""
import os
import signal
import socket
from contextlib import contextmanager, suppress

import pytest
from programs import (BUILD, LONG_RUNS, SMALL_JOB, assert_same_datasets, finish, process_of_rank, run, saved_bytes,
                      saved_states, start, wait_until)

IMPATIENT = {"MG_SILENCE_SECONDS": "2"}
ENDLESS = "mg_ensemble -m 3 -s 2 --runs 3 --steps 1e10 --record-runs 0 --simd plain --checkpoint-every 0.1"
OWN_GAME = f"{BUILD}/tests/own_games -N 11 -m 2 -s 2 --runs 2"


@contextmanager
def frozen(job, rank):
    process = process_of_rank(job, rank)
    os.kill(process, signal.SIGSTOP)
    try:
        yield
    finally:
        with suppress(ProcessLookupError):
            os.kill(process, signal.SIGCONT)


def read_until(job, text):
    lines = []
    while not lines or text not in lines[-1]:
        lines.append(job.stdout.readline())
        assert lines[-1], "".join(lines)
    return lines[-1]


@pytest.mark.parametrize("options, reference", [(SMALL_JOB, "undisturbed"), (LONG_RUNS, "unbroken")],
                         ids=["short runs", "long runs"])
def test_a_frozen_worker_is_named_and_the_job_ends_without_it(options, reference, request):
    job = start(f"mg_ensemble {options} --checkpoint-every 0.1", ranks=3, env=IMPATIENT)
    wait_until(lambda: saved_bytes() or saved_states())
    with frozen(job, 2):
        printed = finish(job)
    assert f"rank 2 on {socket.gethostname()}" in printed and "is complete" in printed
    assert_same_datasets("results.h5", request.getfixturevalue(reference))


def test_a_worker_that_comes_back_is_taken_back_and_its_late_runs_count_once():
    # It is frozen with a run that ends as soon as it wakes, by when rank 0 is playing that run again.
    job = start(OWN_GAME, ranks=2, env=IMPATIENT | {"SLOW_START": "3"})
    read_until(job, "on 2 ranks")
    wait_until(lambda: "nanosleep" in open(f"/proc/{process_of_rank(job, 1)}/wchan").read())
    with frozen(job, 1):
        read_until(job, "no heartbeat for")
        wait_until(saved_bytes)
    printed = finish(job)
    assert "heard again from rank 1" in printed and "played 2 runs" in printed and "no longer" not in printed
    run(f"{OWN_GAME} -o undisturbed.h5")
    assert_same_datasets("results.h5", "undisturbed.h5")


def test_a_slow_step_is_not_taken_for_silence():
    assert "warning" not in run(OWN_GAME, ranks=2, env=IMPATIENT | {"SLOW_START": "5"})


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_stop_does_not_wait_for_a_step_that_never_ends(ranks):
    printed = run(f"{OWN_GAME} --time-limit 1.5", ranks, code=75, env={"SLOW_START": "1000"})
    assert "stopped by the time limit" in printed


def test_a_stop_does_not_wait_for_a_frozen_worker():
    job = start(f"{ENDLESS} --time-limit 3", ranks=2, env={"MG_SILENCE_SECONDS": "1000"})
    read_until(job, "on 2 ranks")
    with frozen(job, 1):
        printed = finish(job, 75)
    assert "no longer waiting for rank 1" in printed and "stopped by the time limit" in printed


def test_workers_end_once_rank_0_is_gone():
    job = start(ENDLESS.replace("--runs 3", "--runs 1"), ranks=2, env=IMPATIENT)
    wait_until(saved_states)
    with frozen(job, 0):
        assert "rank 1 has not heard from rank 0" in finish(job, 1)


def test_a_rank_that_never_starts_does_not_outlast_the_time_limit():
    assert "MPI has not started on all ranks" in run("mg_ensemble --time-limit 0.1 : -n 1 sleep 1000", ranks=1, code=75)
    assert os.listdir() == []


@pytest.mark.parametrize("ranks", [0, 2])
def test_an_error_of_an_own_rule_is_bad_input(ranks):
    assert run(OWN_GAME, ranks, code=2, env={"THROWS": "1"}).count("the game idle: a slip in the rule") == 1
