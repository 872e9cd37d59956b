"""Ranks that freeze, come back, are only slow, or never start."""
import os
import signal
import socket
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from programs import (BUILD, LONG_RUNS, SMALL_JOB, assert_same_datasets, finish, process_of_rank, run, saved_states,
                      skip_time, start, wait_until, with_clock, with_fault)

SHORT_TIMEOUTS = {"MG_SILENCE_SECONDS": "2"}
ENDLESS = "mg_ensemble -m 3 -s 2 --runs 3 --steps 1e10 --record-runs 0 --simd plain --checkpoint-every 0.1"
# Its runs are long enough for each to be a batch of its own.
OWN_GAME = f"{BUILD}/tests/own_games -N 11 -m 2 -s 2 --runs 2 --steps 1e6 --skip-self-check"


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
    """Reads unbuffered, so that finish() still gets all that follows."""
    printed = b""
    while text.encode() not in printed:
        byte = os.read(job.stdout.fileno(), 1)
        assert byte, printed
        printed += byte


def wait_at_gates(*ranks):
    """Until each of these ranks has begun a run of the own game, which then waits for open_gate()."""
    wait_until(lambda: all(Path(f"waiting.{rank}").exists() for rank in ranks))


def open_gate(rank):
    os.remove(f"waiting.{rank}")


@pytest.mark.parametrize("options, reference", [(SMALL_JOB, "undisturbed"), (LONG_RUNS, "unbroken")],
                         ids=["short runs", "long runs"])
def test_a_frozen_worker_is_named_and_the_job_ends_without_it(options, reference, request):
    faults = f"env LD_PRELOAD={with_fault()['LD_PRELOAD']} FAULT_FREEZE_RANK=2 FAULT_LOG_FINALIZE=finalized"
    printed = run(f"{faults} mg_ensemble {options} --checkpoint-every 0.1", ranks=3, env=SHORT_TIMEOUTS)
    assert f"rank 2 on {socket.gethostname()}" in printed and "is complete" in printed
    assert_same_datasets("results.h5", request.getfixturevalue(reference))
    assert not Path("finalized").exists(), "mpirun can hang if a rank is in MPI_Finalize while rank 0 aborts"


def test_a_job_that_has_lost_no_worker_finalizes_mpi():
    run(f"env LD_PRELOAD={with_fault()['LD_PRELOAD']} FAULT_LOG_FINALIZE=finalized {OWN_GAME}", ranks=2, watchdog=False)
    assert Path("finalized").exists()


def test_a_worker_that_comes_back_is_taken_back_and_its_late_runs_count_once():
    job = start(OWN_GAME, ranks=2, env=SHORT_TIMEOUTS | {"GATED": "1"})
    wait_at_gates(0, 1)
    with frozen(job, 1):
        read_until(job, "no heartbeat for")
        open_gate(0)
        wait_at_gates(0)  # rank 0 now has the run of rank 1
        open_gate(1)
    read_until(job, "heard again from rank 1")
    open_gate(0)
    printed = finish(job)
    assert "played 2 runs" in printed and "no longer" not in printed
    run(f"{OWN_GAME} -o undisturbed.h5")
    assert_same_datasets("results.h5", "undisturbed.h5")


def test_a_slow_step_is_not_taken_for_silence():
    assert "warning" not in run(OWN_GAME, ranks=2, env=SHORT_TIMEOUTS | {"SLOW_START": "5"})


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_stop_does_not_wait_for_a_step_that_never_ends(ranks):
    job = start(f"{with_clock()} {OWN_GAME} --time-limit 1000", ranks, env={"GATED": "1"})
    wait_at_gates(*range(ranks or 1))
    skip_time(2000)
    assert "stopped by the time limit" in finish(job, 75)


def test_a_stop_does_not_wait_for_a_frozen_worker():
    job = start(f"{with_clock()} {ENDLESS} --time-limit 1000", ranks=2, env={"MG_SILENCE_SECONDS": "1000"})
    wait_until(saved_states)
    with frozen(job, 1):
        skip_time(2000)
        printed = finish(job, 75)
    assert "no longer waiting for rank 1" in printed and "stopped by the time limit" in printed


def test_workers_end_once_rank_0_is_gone():
    job = start(ENDLESS.replace("--runs 3", "--runs 1"), ranks=2, env=SHORT_TIMEOUTS, watchdog=False)
    wait_until(saved_states)
    with frozen(job, 0):
        assert "rank 1 has not heard from rank 0" in finish(job, 1)


def test_a_rank_that_never_starts_does_not_outlast_the_time_limit():
    job = start(f"{with_clock()} mg_ensemble --time-limit 100 : -n 1 sleep 1000", ranks=1,
                env={"MG_SILENCE_SECONDS": "1e6"})
    wait_until(lambda: skip_time(1) or job.poll() is not None)
    assert "MPI has not started on all ranks" in finish(job, 75)
    os.remove("clock")
    assert os.listdir() == []


@pytest.mark.parametrize("ranks", [0, 2])
def test_an_error_of_an_own_rule_is_bad_input(ranks):
    printed = run(OWN_GAME, ranks, code=2, env={"THROWS": "1"})
    assert printed.count("the game idle: a bug in the rule") == 1
    assert "until its cause is corrected" in printed and "same command" not in printed
