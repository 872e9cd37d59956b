"""Finding cells in a file from Python, and files that change while they are open."""
import pickle
import shutil
from pathlib import Path

import mg_ensemble as mg
import numpy as np
import pytest

JOB = {"N": 11, "m": 2, "s": 2, "transient": 0, "steps": 50, "runs": 3, "quiet": True}

pytestmark = pytest.mark.usefixtures("programs_of_this_build")


def test_where_takes_lists_ranges_and_text():
    results = mg.run(**JOB | {"m": range(2, 6), "threshold": [-0.1, 0, 0.1, 0.2], "space": ["rss", "fss"]})
    for file in (results, results.analyze()):
        def found(key, wanted, stored=None):
            return sorted({cell.parameters[stored or key] for cell in file.where(**{key: wanted})})

        for wanted in ([3, 5, 9], (3, 5), {3, 5}, range(3, 10 ** 12, 2), np.array([3.0, 5.0]), iter([3, 5]), "3:9:2"):
            assert found("m", wanted) == [3, 5]
        assert found("memory", "4:", "m") == [4, 5] and found("m", []) == [] and found("m", np.int64(2)) == [2]
        for wanted in (np.arange(-0.3, 0.15, 0.1), np.float32([-0.1, 0, 0.1]), ":0.1", "-0.1, 0:0.15"):
            assert found("threshold", wanted) == [-0.1, 0, 0.1]
        assert found("space", ["fss", "other"]) == found("space", "fss") == ["fss"]
        assert len(file.where(horizon=[None, 3], m=[2, 3], space="rss")) == 8
        with pytest.raises(KeyError):
            file.where(m=9, colour=1)


@pytest.mark.parametrize("change", [{"seed": 2}, {"steps": 60}, {"network": "links.txt"}])
def test_an_overwritten_file_does_not_answer_for_the_new_job(change):
    Path("links.txt").write_text("0 10\n")
    job = JOB | {"network": "links.txt"} if "network" in change else JOB
    old = mg.run(**job)
    (cell,) = old.values()
    sigma1, pickles = cell["sigma1"], [pickle.dumps(each) for each in (old, cell, old.analyze())]
    Path("links.txt").write_text("0 9\n3 10\n")
    mg.run(overwrite=True, **job | change).analyze()
    assert np.array_equal(cell["sigma1"], sigma1)
    for ask in (old.analyze, lambda: cell.replay(0), *(lambda each=each: pickle.loads(each) for each in pickles)):
        with pytest.raises(mg.InputError, match="overwritten"):
            ask()


def test_a_file_that_is_overwritten_in_place_is_not_read():
    old = mg.run(**JOB)
    mg.run("other.h5", seed=2, **JOB)
    shutil.copyfile("other.h5", "results.h5")
    for ask in (lambda: old["N11_m2_s2"]["sigma1"], old["N11_m2_s2"].occupancy, old.to_dataframe):
        with pytest.raises(mg.InputError, match="overwritten"):
            ask()


def test_the_same_content_and_the_same_runs_still_answer():
    old = mg.run(**JOB)
    Path("results.h5").touch()
    mg.run(overwrite=True, **JOB)
    assert old.analyze()["N11_m2_s2"].value("runs") == 3
    mg.run(**JOB | {"runs": 5})
    assert old["N11_m2_s2"].replay(2)["sigma1"] == old["N11_m2_s2"]["sigma1"][2]
    with pytest.raises(mg.InputError, match="extended"):
        old["N11_m2_s2"].replay(4)


def test_every_path_may_start_with_a_tilde(monkeypatch):
    home = Path("home").absolute()
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    (home / "job.ini").write_text("seed = 3\n")
    (home / "links.txt").write_text("0 10\n")
    (home / "program").symlink_to(shutil.which("mg_ensemble"))
    results = mg.run(Path("~/r.h5"), config="~/job.ini", network=Path("~/links.txt"), program="~/program", **JOB)
    results["N11_m2_s2"].replay(0, program="~/program")
    mg.Results("~/r.h5").analyze("~/a.h5", csv="~/tables")
    assert list(mg.Analysis("~/a.h5")) == list(mg.analyze("~/r.h5")) == ["N11_m2_s2"]
    assert (home / "tables/volatility.csv").exists() and not Path("~").exists()
