"""--sample-runs: a job with a cap has the data of one without, less the samples of the runs past the cap."""
import re
from pathlib import Path

import h5py
import mg_ensemble
import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from programs import BUILD, assert_same_datasets, datasets, finish, run, running, saved_bytes, saved_states, wait_until

# Chunks of 256, 16 and 16 runs; the last cell is sparse.
JOB = "mg_ensemble -m 2,6,9 -s 2 --transient 100 --steps 400 --record-runs 3 --record-steps 50 --samples 30"


def assert_is_capped(path, uncapped, sampled):
    """`sampled` is the number of runs that have samples."""
    expected = {}
    for name, values in datasets(uncapped).items():
        by_run = "/sampled/" in name and (values.ndim > 1 or name.endswith("/run"))
        if sampled > 0 or "/sampled/" not in name:
            expected[name] = values[:sampled] if by_run else values
    found = datasets(path)
    assert found.keys() == expected.keys()
    for name, values in found.items():
        np.testing.assert_array_equal(values, expected[name], name, strict=True)


@pytest.mark.parametrize("first_run, cap, sampled", [(0, 0, 0), (0, 2, 2), (0, 21, 21), (0, 50, 50), (11, 32, 21),
                                                     (40, 32, 0)])
def test_only_the_runs_below_the_cap_are_sampled(first_run, cap, sampled):
    run(f"{JOB} --runs 50 --first-run {first_run} -o all.h5")
    run(f"{JOB} --runs 50 --first-run {first_run} --sample-runs {cap}")
    assert_is_capped("results.h5", "all.h5", sampled)
    with h5py.File("results.h5") as file:
        assert (file.attrs["sample_runs"], file.attrs["format_version"]) == (cap, 1 if sampled == 50 else 3)
    run("mg_analyze results.h5")
    assert {(cell.value("runs"), cell.value("sampled_runs")) for cell in Analysis("analysis.h5").values()} == {
        (50, sampled)}


def test_a_job_with_a_cap_extends_and_resumes():
    run(f"{JOB} --runs 900 -o all.h5")
    run(f"{JOB} --runs 7".replace("2,6,9", "2,9"))
    run(f"{JOB} --runs 21 --sample-runs 21")
    run(f"{JOB} --runs 700 --sample-runs 600")
    with running(f"{JOB} --runs 900 --sample-runs 600 --simd plain --checkpoint-every 0.02"):
        wait_until(saved_bytes)
    for other in ("599", "601", "all"):
        assert f"sample-runs: 600 in the file, {other} now" in run(f"{JOB} --runs 900 --sample-runs {other}", code=2)
    run(f"{JOB} --runs 900 --sample-runs 600", ranks=2)
    assert_is_capped("results.h5", "all.h5", 600)


def test_runs_on_both_sides_of_the_cap_resume_from_their_checkpoints():
    job = "mg_ensemble -m 3 -s 2 --runs 2 --steps 6e6 --record-runs 0 --samples 8 --sample-runs 1"
    run(f"{job} -o whole.h5")
    with running(f"{job} --simd plain --checkpoint-every 0.02") as stopped:
        wait_until(saved_states)
        stopped.terminate()
        finish(stopped, 75)
    assert "warning" not in run(job)
    assert_same_datasets("results.h5", "whole.h5")


def test_a_cap_changes_no_decision_of_settle_and_target_error():
    job = "mg_ensemble -N 11 -m 2 -s 2 --transient 50 --steps 200 --runs 300 --settle 5% --target-error 2% --samples 4"
    run(f"{job} -o all.h5")
    run(f"{job} --sample-runs 10")
    assert_is_capped("results.h5", "all.h5", 10)


def test_shards_with_a_cap_pool_to_one_job():
    for name, runs in {"whole": "70", "a": "15", "b": "30 --first-run 11", "c": "29 --first-run 41"}.items():
        run(f"{JOB} --sample-runs 25 --runs {runs} -o {name}.h5")
    run(f"{JOB} --sample-runs 5 --runs 20 -o fewer.h5")  # of two copies of a run, the sampled one counts
    run("mg_analyze whole.h5 -o one.h5 --csv whole")
    run("mg_analyze fewer.h5 c.h5 b.h5 a.h5 -o two.h5 --csv pooled")
    for name in ("volatility.csv", "ranks.csv", "partners.csv"):
        assert Path("pooled", name).read_text() == Path("whole", name).read_text()
    run(f"{JOB} --runs 25 -o first.h5")
    run("mg_analyze first.h5 --csv first")
    assert Path("first/partners.csv").read_text() == Path("whole/partners.csv").read_text()


def test_python_takes_the_cap_and_reads_the_sampled_runs():
    mg_ensemble.run(N=11, m=2, s=2, runs=9, steps=50, samples=3, sample_runs=4, quiet=True,
                    program=BUILD / "bin/mg_ensemble")
    (cell,) = Results("results.h5").values()
    assert list(cell["sampled/run"]) == [0, 1, 2, 3] and list(cell.sampled_occupancy(3).sum(axis=1)) == [11] * 3
    with pytest.raises(KeyError, match="run 4 .* is not sampled"):
        cell.sampled_occupancy(4)


def test_a_cap_without_samples_gets_a_warning():
    assert "no effect without --samples" in run("mg_ensemble --sample-runs 5 --dry-run")
    assert "warning" not in run("mg_ensemble --sample-runs 5 --samples 0 --dry-run")


def test_the_dry_run_gives_the_useful_ranks_and_advises_a_cap_only_where_it_helps():
    def dry_run(options):
        printed = run(f"mg_ensemble -m 1:12 -s 2 --dry-run {options}")
        assert re.search(r"^serial time +\d", printed, re.MULTILINE)
        return int(re.search(r"^useful ranks +(\d+)", printed, re.MULTILINE)[1]), printed

    few, advice = dry_run("--runs 1e5 --samples 32")
    many, capped = dry_run("--runs 1e5 --samples 32 --sample-runs 1024")
    assert "With --sample-runs 1024" in advice and many > 3 * few
    for printed in (capped, dry_run("--runs 1e5")[1], dry_run("--runs 1000 --samples 32")[1]):
        assert "--sample-runs" not in printed
    assert dry_run("--runs 1 --steps 1e9 --record-runs 0")[0] <= 12
