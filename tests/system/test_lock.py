"""One job at a time writes to an output, whatever the file system."""
import signal
from pathlib import Path

import pytest
from programs import (SMALL_JOB, assert_same_datasets, finish, run, running, runs_done, saved_bytes, start, wait_until,
                      with_fault)

ENDLESS = "mg_ensemble -m 5 -s 2 --runs 1e9 --checkpoint-every 0.2"
LOCK = Path("results.h5.parts/lock")
NO_LOCKS, SMB = with_fault(FAULT_NO_LOCKS="1"), with_fault(FAULT_SMB="1")


def wait_for_heartbeat():
    before = LOCK.read_text()
    wait_until(lambda: LOCK.read_text() != before)


def test_a_file_system_without_locks(undisturbed):
    assert "has no locks" in run(f"mg_ensemble {SMALL_JOB}", env=NO_LOCKS)
    run("mg_analyze results.h5", env=NO_LOCKS)
    assert_same_datasets("results.h5", undisturbed)


@pytest.mark.parametrize("first_env, second_env", [({}, {}), (NO_LOCKS, NO_LOCKS), (NO_LOCKS, {}), (SMB, SMB)],
                         ids=["locks", "no locks", "the first without", "SMB"])
def test_a_second_job_on_the_same_output(first_env, second_env):
    with running(ENDLESS, env=first_env) as first:
        wait_until(saved_bytes)
        assert "in use by another job" in run(f"{ENDLESS} --overwrite", code=1, env=second_env)
        first.terminate()
        finish(first, 75)
    assert runs_done() > 0 and not LOCK.exists()


def test_a_job_completes_on_smb():
    assert "is complete" in run("mg_ensemble -m 2 -s 2 --runs 2", env=SMB)
    assert not LOCK.parent.exists()


def test_the_heartbeat_outlives_an_outage():
    with running(ENDLESS, env=NO_LOCKS | {"FAULT_OUTAGE": "outage"}) as first:
        wait_until(saved_bytes)
        Path("outage").touch()
        # A heartbeat tries to open the lock file, and then to read it through the descriptor that it holds.
        wait_until(lambda: Path("outage").stat().st_size >= 2)
        Path("outage").unlink()
        wait_for_heartbeat()
        first.terminate()
        finish(first, 75)


def test_a_job_that_cannot_read_the_lock_stays_out():
    Path("outage").touch()
    assert "Input/output error" in run(ENDLESS, code=2, env=NO_LOCKS | {"FAULT_OUTAGE": "outage"})
    assert not Path("results.h5").exists()


def test_a_frozen_owner_wakes_to_stop_and_leaves_the_new_owner_alone():
    with running(ENDLESS, env=NO_LOCKS) as first:
        wait_until(saved_bytes)
        first.send_signal(signal.SIGSTOP)
        # With runs that never end, the new owner writes nothing more, so any change would be the old one's.
        with running("mg_ensemble -m 5 -s 2 --steps 1e10 --overwrite", env=NO_LOCKS) as second:
            wait_until(lambda: not any(LOCK.parent.glob("0*")) and Path("results.h5").exists())
            wait_for_heartbeat()
            first.send_signal(signal.SIGCONT)
            assert f"another job (process {second.pid} on " in finish(first, 1)
            assert sorted(part.name for part in LOCK.parent.iterdir()) == ["job", "lock"]
            wait_for_heartbeat()
            second.terminate()
            finish(second, 75)


def test_an_owner_whose_lock_is_removed_stops_and_keeps_its_work():
    job = start(ENDLESS, ranks=2)
    wait_until(saved_bytes)
    LOCK.unlink()
    assert finish(job, 1).count("has been removed") == 1
    assert runs_done() > 0
