"""Each fault gets a clear message, and nothing that was saved is lost."""
import os
import resource
from pathlib import Path

import pytest
from programs import SMALL_JOB, assert_same_datasets, run, runs_done, with_fault


@pytest.mark.parametrize("share_that_fits, all_played", [(0.3, False), (1.2, True)], ids=["playing", "merging"])
def test_a_full_disk(undisturbed, share_that_fits, all_played):
    free = str(int(share_that_fits * undisturbed.stat().st_size))
    printed = run(f"env LD_PRELOAD={with_fault()['LD_PRELOAD']} FAULT_FREE_BYTES={free} mg_ensemble {SMALL_JOB}", 2, 1)
    assert printed.count("No space left on device") == 1
    done = runs_done()
    assert done > 0 and (done == 4200) == all_played
    assert f"played {4200 - done} runs" in run(f"mg_ensemble {SMALL_JOB}")
    assert_same_datasets("results.h5", undisturbed)


def test_a_full_disk_leaves_an_earlier_analysis_whole(undisturbed):
    run(f"mg_analyze {undisturbed}")
    before = Path("analysis.h5").read_bytes()
    assert "No space left" in run(f"mg_analyze {undisturbed}", code=1, env=with_fault(FAULT_FREE_BYTES="100000"))
    assert Path("analysis.h5").read_bytes() == before and os.listdir() == ["analysis.h5"]


def test_an_unwritable_folder_fails_before_any_work():
    assert "Permission denied" in run("mg_ensemble --steps 1e10", code=2, env=with_fault(FAULT_READ_ONLY="1"))
    assert "no folder missing" in run("mg_ensemble --steps 1e10 -o missing/results.h5", code=2)
    assert os.listdir() == []


def test_a_damaged_segment_costs_only_its_damaged_block(undisturbed):
    run(f"mg_ensemble {SMALL_JOB}", code=1, env=with_fault(FAULT_FREE_BYTES=str(undisturbed.stat().st_size // 2)))
    done = runs_done()
    with open(max(Path("results.h5.parts").glob("0*"), key=lambda part: part.stat().st_size), "r+b") as segment:
        segment.seek(1000)
        segment.write(b"damage")
    assert 0 < runs_done() < done
    assert "is damaged; its intact runs are kept" in run(f"mg_ensemble {SMALL_JOB}")
    assert_same_datasets("results.h5", undisturbed)


def test_an_error_on_a_worker_ends_the_job_with_one_message():
    job = "mg_ensemble -N 1001 -m 9 -s 2 --runs 64 --steps 1e5 --record-steps 1e5 --record-runs all"
    printed = run(f"{job} : -n 1 prlimit --data=200000000 {job}", ranks=1, code=1)
    assert printed.count("error:") == 1 and "rank 1: out of memory" in printed


def cap_memory_and_time():
    resource.setrlimit(resource.RLIMIT_AS, (2 ** 30, 2 ** 30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


@pytest.mark.parametrize("options, advice", [
    ("-m 28 --record-runs 1", "--record-runs 0"), ("-N 1e7 -s 1000 -m 2", "lower --agents"),
    ("--steps 1e8 --record-steps 1e8", "lower --record-steps"), ("-N 1:1e6", "limit of 100000 cells"),
    ("--steps 1e12", "the limit is"), ("-N 2e7", "the limit is"), ("--config /dev/zero", "limit of 1 MiB"),
    ("-m 30 --steps 1e9 --record-runs 0", "--memory")])
def test_past_a_limit_it_refuses_at_once_and_says_what_to_change(options, advice):
    assert advice in run(f"mg_ensemble {options}", code=2, preexec_fn=cap_memory_and_time)
    assert os.listdir() == []


@pytest.mark.parametrize("space", ["rss", "fss"])
def test_memory_follows_the_histories_visited(space):
    run(f"mg_ensemble -m 30 -s 2 --space {space} --runs 16 --record-runs 0", preexec_fn=cap_memory_and_time)
    assert runs_done() == 16


def test_a_bad_option_gets_one_message_for_all_ranks():
    assert run("mg_ensemble --theta 2", ranks=3, code=2).count("--theta") == 1
    assert os.listdir() == []
