"""Stored files of format 2, which every later release must open, go on with and extend."""
import shutil
from pathlib import Path

import h5py
import mg_ensemble as mg
import numpy as np
import pytest
from programs import BUILD, ROOT, datasets, run

pytestmark = pytest.mark.usefixtures("programs_of_this_build")


@pytest.fixture(autouse=True)
def stored_files(own_folder):
    shutil.copytree(ROOT / "tests/fixtures/format2", ".", dirs_exist_ok=True)


def job_of(name, format_version=2):
    with h5py.File(name) as file:
        assert file.attrs["format_version"] == format_version
        Path("job.ini").write_text(file.attrs["job"])
    return "--config job.ini"


def assert_holds_the_runs_of(name, stored):
    """A later release may have more datasets, and an extended file more runs."""
    now = datasets(name)
    for path, values in stored.items():
        np.testing.assert_array_equal(now[path][:len(values)], values, path)


def test_a_converged_job_on_a_network_is_read_replayed_and_extended():
    stored = datasets("converged.h5")
    old, new = mg.Analysis("analysis.h5"), mg.Results("converged.h5").analyze()
    for name, cell in mg.Results("converged.h5").items():
        for column in ("sigma1", "crowd_variance", "steps", "settled"):
            assert new[name].value(column) == pytest.approx(old[name].value(column))
        assert cell.replay(3)["recorded/attendance"].var() == pytest.approx(cell["variance"][3])
    assert old.figure("crowd_theory").axes
    assert "already complete" in run(f"mg_ensemble {job_of('converged.h5')} -o converged.h5")
    run("mg_ensemble --config job.ini -m 2:4 -o converged.h5")
    assert_holds_the_runs_of("converged.h5", stored)


def test_an_own_game_is_read_and_extended():
    stored = datasets("own.h5")
    (cell,) = mg.analyze("own.h5").values()
    assert cell.value("alpha_own") == pytest.approx(stored["cells/N9_m2_s2/alpha"].mean())
    job = f"{BUILD}/tests/own_games {job_of('own.h5')} --runs 5 -o own.h5"
    assert "played 2 runs" in run(job, env={"OBSERVED": "1"})
    assert_holds_the_runs_of("own.h5", stored)


def test_a_job_that_stopped_in_mid_play_goes_on():
    job = f"mg_ensemble {job_of('stopped/results.h5')}"
    printed = run(f"{job} -o stopped/results.h5")
    assert "resuming with" in printed and "checkpointed" in printed and "warning" not in printed
    run(job)
    assert_holds_the_runs_of("results.h5", datasets("stopped/results.h5"))
