"""Stored files of format 3, which every later release must open, resume and extend."""
import shutil

import mg_ensemble as mg
import pytest
from programs import BUILD, ROOT, datasets, run
from test_format_2 import assert_holds_the_runs_of, job_of

pytestmark = pytest.mark.usefixtures("programs_of_this_build")


@pytest.fixture(autouse=True)
def stored_files(own_folder):
    shutil.copytree(ROOT / "tests/fixtures/format3", ".", dirs_exist_ok=True)


def test_a_simulation_with_series_is_read_and_extended():
    stored = datasets("simulation.h5")
    (cell,) = mg.analyze("simulation.h5").values()
    assert cell.value("mean_draw") == pytest.approx(stored["cells/N101_m2_s2/mean_draw"].mean())
    assert "played 2 runs" in run(f"{BUILD}/tests/counting_game {job_of('simulation.h5', 3)} --runs 5 -o simulation.h5")
    assert_holds_the_runs_of("simulation.h5", stored)


def test_a_job_with_a_cap_on_its_samples_is_read_and_extended():
    stored = datasets("capped.h5")
    (cell,) = mg.analyze("capped.h5").values()
    assert (cell.value("runs"), cell.value("sampled_runs")) == (4, 2)
    assert "played 2 runs" in run(f"mg_ensemble {job_of('capped.h5', 3)} --runs 6 -o capped.h5")
    assert_holds_the_runs_of("capped.h5", stored)


def test_a_stopped_simulation_with_a_file_parameter_resumes():
    job = f"{BUILD}/tests/games/cohorts {job_of('stopped/results.h5', 3)}"
    printed = run(f"{job} -o stopped/results.h5")
    assert "resuming with" in printed and "checkpointed" in printed and "warning" not in printed
    run(job)
    assert_holds_the_runs_of("results.h5", datasets("stopped/results.h5"))
