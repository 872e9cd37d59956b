"""NFS may report a full quota only at close or fsync. Every program must notice, and keep what it had before."""
import os
import shlex
import subprocess
from pathlib import Path

import pytest
from programs import assert_same_datasets, environment, finish, run, running, saved_states, wait_until, with_fault

SHORT = "mg_ensemble -N 11 -m 2,3 -s 2 --steps 200 --transient 10 --record-runs 2"
ENDLESS_RUN = "mg_ensemble -m 3 -s 2 --runs 1 --steps 1e10 --record-runs 0 --checkpoint-every 0.05"


@pytest.fixture(params=["close", "fsync"])
def quota(request):
    """Gives the environment in which writes to the paths that contain a text are lost once the file "full" exists."""
    return lambda text: with_fault(FAULT_QUOTA=os.path.abspath("full"), FAULT_QUOTA_PATH=text,
                                   FAULT_QUOTA_CALL=request.param)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def test_a_lost_checkpoint_ends_the_job_and_the_good_ones_stay(quota):
    with running(ENDLESS_RUN, env=quota(".parts/")) as job:
        first = wait_until(saved_states)
        wait_until(lambda: not first & saved_states())  # so a later one has been synced
        Path("full").touch()
        assert "Disk quota exceeded" in finish(job, 1)
    assert any(state.stat().st_size > 0 for state in saved_states())
    before = saved_states()
    with running(ENDLESS_RUN) as job:
        wait_until(lambda: saved_states() - before)
        job.terminate()
        assert "from their start" not in finish(job, 75)


@pytest.mark.parametrize("lost", [".parts/job.", ".open", ".parts/results."], ids=["job", "segment", "merged file"])
def test_an_extension_that_cannot_be_written_keeps_the_earlier_results(quota, lost):
    run(f"{SHORT} --runs 3")
    before = Path("results.h5").read_bytes()
    Path("full").touch()
    printed = run(f"{SHORT} --runs 6", code=1, env=quota(lost))
    assert "Disk quota exceeded" in printed and "is complete" not in printed
    if lost == ".open":  # the merge may have read the segment before it was lost, and then succeeds
        assert "12 of 12" not in printed
    else:
        assert Path("results.h5").read_bytes() == before
    run(f"{SHORT} --runs 6")
    run(f"{SHORT} --runs 6 -o whole.h5")
    assert_same_datasets("results.h5", "whole.h5")


@pytest.mark.parametrize("lost", ["analysis.h5", "volatility.csv", "partners.csv"])
def test_mg_analyze_keeps_the_tables_that_it_cannot_replace(quota, lost):
    run(f"{SHORT} --runs 3")
    command = "mg_analyze results.h5 -o tables/analysis.h5 --csv tables"
    os.mkdir("tables")
    run(command)
    before = contents("tables")
    Path("full").touch()
    printed = run(command, code=1, env=quota(lost))
    assert lost in printed and "Disk quota exceeded" in printed
    after = contents("tables")
    assert after.keys() == before.keys() and after[lost] == before[lost]


def test_mg_plot_keeps_the_figure_that_it_cannot_replace(quota):
    run(f"{SHORT} --runs 3")
    run("mg_analyze results.h5")
    os.mkdir("figures")
    Path("figures/volatility.png").write_text("earlier")
    Path("full").touch()
    printed = run("mg_plot analysis.h5 --figure volatility --format png", code=1, env=quota(".png"))
    assert "Disk quota exceeded" in printed
    assert contents("figures") == {"volatility.png": b"earlier"}


@pytest.mark.parametrize("command", ["mg_ensemble --dry-run", "mg_analyze --help", "mg_plot --version"])
def test_standard_output_that_is_lost_is_an_error(quota, command):
    Path("full").touch()
    with open("printed.txt", "w") as printed:
        ended = subprocess.run(shlex.split(command), stdout=printed, stderr=subprocess.PIPE, text=True,
                               env=environment(**quota("printed.txt")))
    assert ended.returncode == 1 and "cannot write to standard output: Disk quota exceeded" in ended.stderr
