"""Input as users make it, through the whole program."""
import os
import shlex
from pathlib import Path

import h5py
import numpy as np
import pytest
from programs import run

TINY = "--runs 2 --transient 0 --steps 20 --record-runs 1"


@pytest.mark.parametrize("ranks, flags", [(0, "--dry-run"), (2, "--quiet")])
def test_each_warning_comes_once(ranks, flags):
    Path("job.ini").write_text("N = 11; m = 3;\ntemperature = 0,5\n")
    printed = run(f"mg_ensemble --config job.ini -m 2 -s 2 --runs 2 --steps 1 {flags}", ranks)
    for part in ("job.ini:1: '; m = 3;' is read as a comment", "the list 0, 5;", "--steps: one measured step"):
        assert printed.count(part) == 1


def test_the_help_has_each_heading_once():
    headings = [line for line in run("mg_ensemble --help").splitlines() if line.endswith(":") and line[0] != " "]
    assert "Variants:" in headings and len(headings) == len(set(headings))


def test_the_analysis_of_one_step_says_that_sigma1_is_not_measured():
    run("mg_ensemble -m 2,3 -s 2 --runs 4 --steps 1")
    assert run("mg_analyze results.h5").count("sigma1 and the variances are not measured") == 1


def test_the_table_that_numpy_prints_is_the_table_that_is_played():
    omega = np.random.default_rng().integers(0, 2048, (21, 20))  # so wide that its rows are wrapped
    np.savetxt("saved", omega)
    Path("printed").write_text(str(omega.astype(float)))
    Path("shown").write_text(repr(omega.astype(np.int16)))
    for name in ("saved", "printed", "shown"):
        run(f"mg_ensemble --omega {name} -N 21 -m 10 {TINY} -o {name}.h5")
        with h5py.File(f"{name}.h5") as file:
            np.testing.assert_array_equal(file["omega"], omega)
    Path("elided").write_text(str(np.ones((1001, 2), int)))
    assert "left out" in run("mg_ensemble --omega elided -N 6 -m 2", code=2)


@pytest.mark.parametrize("name", [b'5" disk', b"it's \"a\" #1; b ", b"two\nlines", b"caf\xe9"])
def test_the_stored_job_gives_the_job_again_whatever_the_table_is_called(name):
    Path(os.fsdecode(name)).write_text(",a,b\n2,6,2\n0,3,5\n1,6,0\n")
    run(f"mg_ensemble --omega {shlex.quote(os.fsdecode(name))} -N 3 -m 2 {TINY}")
    with h5py.File("results.h5") as file:
        Path("job.ini").write_text(file.attrs["job"])
    assert run("mg_ensemble --config job.ini") == "results.h5 is already complete; there is nothing to play\n"
