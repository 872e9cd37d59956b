"""--converge-on makes --settle and --target-error judge another column than sigma1."""
from pathlib import Path

import h5py
import mg_ensemble as mg
import numpy as np
from programs import BUILD, assert_same_datasets, run

GAME = "mg_ensemble -N 21 -m 4 -s 2 --transient 200 --steps 400 --record-runs 0"


def relative_error(values):
    return np.std(values, ddof=1) / np.sqrt(len(values)) / abs(np.mean(values))


def only_cell(path="results.h5"):
    (cell,) = mg.Results(path).values()
    return cell


def test_the_named_column_decides_the_number_of_runs(programs_of_this_build):
    job = dict(N=21, m=4, s=2, transient=200, steps=400, record_runs=0, runs=5000, target_error="2%", quiet=True)
    (usual,) = mg.run("usual.h5", **job).values()
    (cell,) = mg.run(converge_on="predictability", **job).values()
    values = cell["predictability"]
    assert relative_error(usual["predictability"]) > 0.02 > relative_error(values)
    assert relative_error(values[:len(values) // 2]) > 0.02


def test_a_negative_mean_and_one_entry_of_a_wide_column_are_judged():
    run(f"{GAME} --resource 4 --runs 5000 --target-error 2% --converge-on mean_attendance")
    values = only_cell()["mean_attendance"]
    assert np.mean(values) < 0 and relative_error(values) < 0.02 and len(values) < 5000
    run("mg_ensemble --game evolutionary -N 101 -m 2 --transient 200 --steps 200 --runs 5000 --target-error 5% "
        "--converge-on p_histogram[1] -o wide.h5")
    values = only_cell("wide.h5")["p_histogram"][:, 1]
    assert relative_error(values) < 0.05 < relative_error(values[:len(values) // 2])


def test_the_column_is_stored_and_an_extended_job_decides_as_a_fresh_one():
    job = f"{GAME} --runs 8 --converge-on success_rate"
    run(f"{job} --settle 2%")
    assert "converge-on: success_rate in the file, sigma1 now" in run(f"{GAME} --runs 8 --settle 2%", code=2)
    run(f"{job} --settle 1%")
    with h5py.File("results.h5") as file:
        assert file.attrs["converge_on"] == "success_rate" and file.attrs["format_version"] == 3
        Path("again.ini").write_text(file.attrs["job"])
        (cell,) = file["cells"].values()
        row = cell["pilot/steps"][()].tolist().index(cell.attrs["steps"])
        np.testing.assert_array_equal(cell["pilot/success_rate"][row, :8], cell["success_rate"])
    run("mg_ensemble --config again.ini -o fresh.h5")
    assert_same_datasets("results.h5", "fresh.h5")


def test_a_column_without_values_misses_its_goals_at_once():
    printed = run(f"{GAME} --runs 40 --settle 1% --target-error 1% --converge-on success_rate_alloy "
                  "--alloy-memory 2 --alloy-agents 0")
    assert "success_rate_alloy" in printed
    with h5py.File("results.h5") as file:
        (cell,) = file["cells"].values()
        assert (cell.attrs["settled"], cell.attrs["on_target"], cell.attrs["steps"]) == (0, 0, 400)


def test_a_column_that_cannot_be_judged_is_refused():
    for options, cause in {"--converge-on frozen": "no effect without --settle or --target-error",
                           "--settle 1% --converge-on sigma": "the columns are mean_attendance, variance, sigma1",
                           "--settle 1% --converge-on frozen[1]": "from frozen[0] to frozen[0]"}.items():
        assert cause in run(f"{GAME} {options}", code=2)
    assert "choose one, from p_histogram[0]" in run(
        "mg_ensemble --game evolutionary --settle 1% --converge-on p_histogram", code=2)


def test_a_game_without_sigma1_must_name_its_column():
    job = f"{BUILD}/tests/counting_game -m 2 --transient 10 --steps 400 --runs 2000"
    for goal in ("--settle", "--target-error"):
        printed = run(f"{job} {goal} 1%", code=2)
        assert f"{goal} needs --converge-on" in printed and "the columns are mean_draw, measured[0] to" in printed
    run(f"{job} --settle 5% --target-error 0.3% --converge-on mean_draw")
    values = only_cell()["mean_draw"]
    assert relative_error(values) < 0.003 < relative_error(values[:len(values) // 2])
