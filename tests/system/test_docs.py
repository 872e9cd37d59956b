"""Follows the README, the tutorial and the how-to pages as a reader would.

The blocks of a page are taken in order, by their language:
  bash, python   are run; the Python blocks share their variables
  cpp            is saved, if the sentence before it ends with the file's name
  text           must have been printed by the block before it; "..." stands for anything
  sh             is not run, since it installs or builds the project, or needs a large cluster
"""
import os
import re
import sys
from pathlib import Path

import h5py
import nbclient
import nbformat
import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from programs import OVERSUBSCRIBE, PATIENCE, ROOT, run
from test_slurm import slurm  # noqa: F401 (a fixture)

BLOCK = re.compile(r"(?:`(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
END_OF_BLOCK = "--- end of a block ---"


def follow(page, execute=run, after_each_command=""):
    """Returns all that the page's blocks printed."""
    script, expected = ["import pathlib, subprocess"], []
    for file_name, language, code in BLOCK.findall((ROOT / page).read_text()):
        if language in ("bash", "python"):
            shell = ["bash", "-eo", "pipefail", "-c", code + after_each_command]
            script.append(code if language == "python" else f"subprocess.run({shell!r}, check=True)")
            script.append(f"print({END_OF_BLOCK!r})")
            expected.append([])
        elif language == "cpp" and file_name:
            script.append(f"pathlib.Path({file_name!r}).write_text({code!r})")
        elif language == "text":
            expected[-1] += code.splitlines()
    assert expected, f"{page} has nothing to run"
    Path("page.py").write_text("\n".join(script))
    settings = OVERSUBSCRIBE | {"PYTHONPATH": ROOT / "tools/python", "MPLBACKEND": "agg"}
    printed = execute(" ".join(["env", *(f"'{name}={value}'" for name, value in settings.items()),
                                sys.executable, "-Bu", "page.py"]))
    for lines, output in zip(expected, printed.split(END_OF_BLOCK)[:-1], strict=True):
        for line in lines:
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
            assert re.search(pattern, " ".join(output.split())), f"{page} shows {line!r}, but got:\n{output}"
    return printed


def assert_exist(*paths):
    assert [path for path in paths if not Path(path).exists()] == []


@pytest.fixture(autouse=True)
def programs(programs_of_this_build):
    """The Python package must start the programs that are being tested."""


def test_every_how_to_page_has_a_test():
    tested = set(re.findall(r'follow\("docs/how-to/(.*?)"', Path(__file__).read_text()))
    assert {page.name for page in ROOT.glob("docs/how-to/*.md")} <= tested


def test_the_readme():
    follow("README.md")
    assert_exist("savit.pdf")


def test_the_tutorial():
    assert "<- minimum" in follow("docs/tutorial.md")
    assert_exist("figures/crowd_theory.png", "figures/report.html", "figures/thermal.png")


@pytest.mark.skipif(os.geteuid() != 0, reason="the private SLURM needs root")
def test_submitting_to_slurm(slurm):  # noqa: F811
    Path("jobs").symlink_to(ROOT / "jobs")
    follow("docs/cluster.md", slurm, after_each_command='while [[ $(squeue -h) ]]; do sleep 0.1; done')
    assert_exist("first_analysis.h5", "first_tables/volatility.csv", "shards/analysis.h5")
    whole, pooled = (Analysis(path)["N101_m4_s2"] for path in ("first_analysis.h5", "shards/analysis.h5"))
    assert whole.value("sigma1") == pooled.value("sigma1")


def test_restarting():
    assert "resuming with" in follow("docs/how-to/restart.md")
    assert not Path("long.h5.parts").exists()
    assert [cell.value("runs") for cell in Analysis("analysis.h5").values()] == [128] * 4


def test_converging():
    follow("docs/how-to/converge.md")
    fixed, converged = Analysis("fixed_analysis.h5"), Analysis("converged_analysis.h5")
    assert [fixed[name].value("drifting") for name in ("N101_m3_s3", "N101_m7_s3")] == [0, 1]
    for cell in converged.values():
        assert cell.value("settled") == 1 and cell.error("sigma1") < 0.01 * cell.value("sigma1")
    assert len(Results("converged.h5")["N101_m3_s3"]["run"]) > converged["N101_m3_s3"].value("runs")


def test_reading_the_results():
    follow("docs/how-to/read-results.md")
    with h5py.File("replay.h5") as file:
        assert list(file["cells/N101_m4_s2/recorded/step"]) == list(range(5000, 5100))


def test_steering_figures():
    follow("docs/how-to/steer-figures.md")
    assert_exist("figures/volatility.pdf", "figures/conditional.png", "against_s/volatility.png", "restyled.pdf",
                 "both.pdf")


def assert_same_mean(values, others):
    error = np.hypot(*(np.std(each, ddof=1) / np.sqrt(len(each)) for each in (values, others)))
    assert abs(np.mean(values) - np.mean(others)) < 4 * error


def test_writing_a_game():
    printed = follow("docs/how-to/write-a-game.md")
    assert "reversal_rate" in printed and "[-W" not in printed
    assert_exist("figures/observables.png")
    (own,), (basic,) = Results("own.h5").values(), Results("basic.h5").values()
    assert_same_mean(own["sigma1"], basic["sigma1"])
    winners = own["recorded/winner"]
    assert_same_mean(own["reversal_rate"], np.mean(winners[:, 1:] != winners[:, :-1], axis=1))


def test_writing_a_game_with_its_own_step():
    follow("docs/how-to/own-step.md")
    assert_exist("figures/observables.png")
    run("mg_ensemble -m 4 -s 2 --space fss --runs 64 -o basic.h5")
    (own,), (basic,) = Results("converged.h5").values(), Results("basic.h5").values()
    assert_same_mean(own["relative_variance"], basic["variance"] / 101)


def test_the_notebook_is_stored_without_outputs_and_runs(monkeypatch):
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tools/python"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").absolute()))
    monkeypatch.setenv("IPYTHONDIR", str(Path("ipython").absolute()))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")  # for the kernel
    nbclient.NotebookClient(notebook, timeout=PATIENCE).execute()
    assert sum("image/png" in output.get("data", {}) for cell in code for output in cell.outputs) == 5
