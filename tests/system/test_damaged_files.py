"""A job resumes from whatever is intact, and throws away nothing that is not."""
import os
import shutil
import signal
from pathlib import Path

import h5py
import pytest
from programs import (SMALL_JOB, assert_same_datasets, finish, run, runs_done, saved_bytes, start, table, wait_until,
                      with_fault)

STUB, JOB_RECORD = Path("results.h5"), Path("results.h5.parts/job")
UNITS = 6 * 700


@pytest.fixture(scope="module")
def nearly_done(undisturbed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("nearly_done")
    free = str(undisturbed.stat().st_size * 3 // 4)
    run(f"mg_ensemble {SMALL_JOB}", code=1, env=with_fault(FAULT_FREE_BYTES=free), cwd=folder)
    return folder


@pytest.fixture
def done(nearly_done):
    shutil.copytree(nearly_done, ".", dirs_exist_ok=True)
    return runs_done()


@pytest.mark.parametrize("damage", [lambda stub: stub[:1000], lambda stub: b"", lambda stub: bytes(len(stub)),
                                    lambda stub: stub.replace(b"SNOD", b"XXXX")],
                         ids=["cut", "empty", "zeros", "inside"])
def test_a_damaged_stub(undisturbed, done, damage):
    STUB.write_bytes(damaged := damage(STUB.read_bytes()))
    assert runs_done() == done > 0
    assert "only the runs in results.h5.parts count" in run("mg_analyze results.h5 --csv .")
    assert sum(int(row["runs"]) for row in table("volatility.csv")) == done
    assert "would be lost" in run(f"mg_analyze {undisturbed} -o results.h5", code=2)
    printed = run(f"mg_ensemble {SMALL_JOB}")
    assert f"played {UNITS - done} run" in printed and "--overwrite" not in printed
    assert_same_datasets("results.h5", undisturbed)
    assert [path.read_bytes() for path in Path().glob("results.h5.*")] == ([damaged] if damaged else [])


def test_segments_alone_serve_their_own_job_and_no_other(undisturbed, done):
    STUB.write_bytes(b"lost")
    JOB_RECORD.write_bytes(b"lost")
    assert "Run the command that started the job to resume it" in run("mg_ensemble --status", code=2)
    assert "would delete" in run(f"mg_ensemble {SMALL_JOB} --seed 2", code=2)
    assert f"played {UNITS - done} run" in run(f"mg_ensemble {SMALL_JOB}")
    assert_same_datasets("results.h5", undisturbed)


def test_a_damaged_file_of_finished_runs_is_never_deleted(undisturbed):
    STUB.write_bytes(damaged := undisturbed.read_bytes()[:-1000])
    assert "would delete the file for good, with every finished run" in run(f"mg_ensemble {SMALL_JOB}", code=2)
    assert STUB.read_bytes() == damaged


def test_a_sound_file_of_another_kind_is_not_taken_for_a_damaged_stub(done):
    h5py.File(STUB, "w").close()
    assert "did not write it" in run(f"mg_ensemble {SMALL_JOB}", code=2)
    assert sorted(os.listdir()) == ["results.h5", "results.h5.parts"]


@pytest.mark.parametrize("extending", [False, True], ids=["stub", "complete"])
def test_what_is_added_while_the_job_runs_is_kept(extending):
    command = "mg_ensemble -m 5 -s 2 --simd plain --record-runs 0 --checkpoint-every 0.1"
    if extending:
        run(f"{command} --runs 1")
    job = start(f"{command} --runs 20")
    wait_until(saved_bytes)
    job.send_signal(signal.SIGSTOP)
    try:
        with h5py.File(STUB, "r+") as file:
            file["cells/N101_m5_s2/fit"] = [1.5]
    finally:
        job.send_signal(signal.SIGCONT)
    finish(job)
    with h5py.File(STUB) as file:
        assert file["cells/N101_m5_s2/fit"][0] == 1.5 and len(file["cells/N101_m5_s2/sigma1"]) == 20


def test_the_advice_to_resume_warns_of_overwrite():
    command = "mg_ensemble -m 2 -s 2 --steps 1e10 --time-limit 0.1"
    assert "without --overwrite, which would delete them" in run(f"{command} --overwrite", code=75)
    assert run("mg_ensemble --status").endswith(f"resume it with:\n  {command}\n")
    Path("job.ini").write_text("overwrite = yes\n")
    run(f"{command} --config job.ini", code=75)
    assert "turning off overwrite, which would delete these runs" in run("mg_ensemble --status")
