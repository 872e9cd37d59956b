"""Games from outside the tree, and columns that a file or a run lacks."""
import re
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from programs import (BUILD, OVERSUBSCRIBE, ROOT, assert_same_datasets, children_of, finish, run, runs_done,
                      saved_bytes, start, table, wait_until)

IDLE = f"{BUILD}/tests/own_games -N 21 -m 1,2 -s 2 --transient 10 --steps 200 --record-runs 2 --record-steps 200"
OBSERVED = {"OBSERVED": "1"}


@pytest.fixture(scope="module")
def own_game(prefix, tmp_path_factory):
    """Built by following the manual's recipe."""
    folder = tmp_path_factory.mktemp("recipe")
    recipe = re.search(r"```bash\n(.*?)```", (ROOT / "docs/reference/own-games.md").read_text(), re.DOTALL)[1]
    (folder / "recipe").write_text(recipe)
    printed = run("bash -e recipe", cwd=folder, env={"PREFIX": str(prefix)} | OVERSUBSCRIBE)
    assert "reversal_rate" in printed and "drew observables" in printed
    return folder / "mine/build/own_game"


def test_a_program_outside_the_tree_plays_single_runs(own_game):
    run("mg_ensemble -m 6 -s 2 --runs 1")
    assert f" {run(str(own_game.with_name('one_game'))).split()[2]} " in run("mg_analyze results.h5")


def test_the_example_stops_resumes_and_meets_both_limits(own_game):
    game = "-N 31 -m 3 -s 2 --transient 500 --steps 1000 --runs 400 --record-runs 40"
    Path("job.ini").write_text("discount = 0, 1\n")
    job = f"{own_game} {game} --config job.ini --checkpoint-every 0.05"
    process = start(f"{job} --simd plain", ranks=2)
    wait_until(saved_bytes)
    subprocess.run(["kill", f"-{signal.SIGUSR1}", *map(str, children_of(process))], check=True)
    assert "own_game: stopped by SIGUSR1" in finish(process, code=75)
    assert 0 < runs_done() < 800
    assert "is partial" in run("mg_analyze results.h5")
    assert "resuming" in run(job, ranks=3)
    assert "plain engine" not in run(f"{job} -o unbroken.h5")
    assert_same_datasets("results.h5", "unbroken.h5")

    run("mg_analyze results.h5 --csv own")
    for row, option in zip(table("own/volatility.csv"), ("--horizon 1", "")):
        run(f"mg_ensemble {game} {option} -o stock.h5 --overwrite")
        run("mg_analyze stock.h5 --csv stock -o stock_analysis.h5")
        (stock,) = table("stock/volatility.csv")
        for column in ("sigma1", "h_over_n", "success_rate", "crowd_variance"):
            error = np.hypot(float(row[f"{column}_err"]), float(stock[f"{column}_err"]))
            assert abs(float(row[column]) - float(stock[column])) < 4 * error
        assert row["sigma1_analytic"] == row["partner_variance"] == "" and stock["sigma1_coin"] == row["sigma1_coin"]

    cell = Results("results.h5").where(discount=1)[0]
    np.testing.assert_allclose(cell["reversal_rate"][:40], np.mean(np.diff(cell["recorded/winner"]) != 0, axis=1))
    assert cell.occupancy().sum() == 31 * 1000 and "winning action" in cell.columns["reversal_rate"]
    analysed = Analysis("analysis.h5").where(discount=1)[0]
    assert analysed.value("reversal_rate") == pytest.approx(cell["reversal_rate"].mean())
    assert analysed.error("reversal_rate") == pytest.approx(cell["reversal_rate"].std(ddof=1) / 20)
    run("mg_plot analysis.h5 --format png")
    assert all(Path(f"figures/{name}.png").exists() for name in ("crowd_theory", "partners", "observables"))


def test_different_games_never_resume_or_pool_together():
    stock = IDLE.replace(f"{BUILD}/tests/own_games", "mg_ensemble")
    games = [(IDLE, {}), (IDLE, {"REVISED": "1"}), (IDLE, {"PARAMETER": "x"}), (stock, {})]
    for number, (command, env) in enumerate(games):
        run(f"{command} --runs 4 -o {number}.h5", env=env)
    run(f"{IDLE} --runs 1e9 --time-limit 0.2 -o stopped.h5", code=75)
    for number, (command, env) in list(enumerate(games))[1:]:
        assert "game: idle/1 with q in the file" in run(f"{command} --runs 8 -o 0.h5", env=env, code=2)
        assert "game: " in run(f"{command} --runs 1e9 -o stopped.h5", env=env, code=2)
        assert "game: " in run(f"{IDLE} --runs 8 -o {number}.h5", code=2)
        assert "different games" in run(f"mg_analyze 0.h5 {number}.h5", code=2)
    assert [h5py.File(name).attrs["format_version"] for name in ("0.h5", "stopped.h5", "3.h5")] == [2, 2, 1]
    assert "another game" in run(f"{IDLE} --runs 4 : -n 1 {stock} --runs 4", ranks=1, code=None)


def test_an_observable_can_join_a_file_a_stopped_job_and_a_pool():
    job = f"{IDLE} --q 0.25,0.5"
    run(f"{job} --runs 6")
    shutil.copy("results.h5", "early.h5")
    assert np.isnan(Results("early.h5")["N21_m1_s2_q0.5"].column("alpha")).all()
    run(f"{job} --runs 10", env=OBSERVED)
    run(f"{job} --runs 10 -o whole.h5", env=OBSERVED)
    run(f"{job} --first-run 6 --runs 4 -o late.h5", env=OBSERVED)
    assert "seen: 2 numbers a run in the file, 3 now" in run(f"{job} --runs 12", env=OBSERVED | {"WIDER": "1"}, code=2)
    whole = Results("whole.h5")
    for name, cell in Results("results.h5").items():
        assert np.isnan(cell["seen"][:6]).all() and cell["seen"].shape == (10, 2 ** cell.m)
        np.testing.assert_array_equal(cell["seen"][6:], whole[name]["seen"][6:])
        np.testing.assert_array_equal(whole[name]["seen"][0], np.bincount(cell["recorded/history"][0]))
    for files in ("results.h5", "early.h5 late.h5"):
        assert "alpha, seen are NaN in 24 of 40 runs" in run(f"mg_analyze {files} --csv .")
        for row in table("volatility.csv"):
            cell = whole[row["cell"]]
            squares = (cell["variance"] + cell["mean_attendance"] ** 2)[6:]
            assert float(row["alpha"]) == 2 ** cell.m / 21 and row["runs"] == "10"
            assert float(row["alpha_own"]) == pytest.approx(squares.mean())
            assert float(row["alpha_own_err"]) == pytest.approx(squares.std(ddof=1) / 2)
            np.testing.assert_allclose(Analysis("analysis.h5")[row["cell"]]["seen"], cell["seen"][6:].mean(axis=0))
        assert Path("partners.csv").read_text().startswith("cell,N,m,s,q_own,q,q_partner,")

    long = f"{IDLE} --runs 3000 -o stopped.h5"
    process = start(f"{long} --checkpoint-every 0.01")
    wait_until(lambda: saved_bytes("stopped.h5"))
    process.send_signal(signal.SIGUSR1)
    finish(process, code=75)
    before = runs_done("stopped.h5")
    run(long, env=OBSERVED)
    assert sum(np.isnan(cell["alpha"]).sum() for cell in Results("stopped.h5").values()) == before > 0


def test_a_file_that_lacks_a_column_is_not_damaged():
    job = "mg_ensemble -N 11 -m 4 -s 2 --steps 100 --transient 0"
    run(f"{job} --runs 5")
    with h5py.File("results.h5", "a") as file:
        del file["cells/N11_m4_s2/frozen"], file["cells/N11_m4_s2/variance_first_half"]
    assert np.isnan(Results("results.h5")["N11_m4_s2"]["frozen"]).tolist() == [True] * 5
    run("mg_analyze results.h5 --csv .")
    assert table("volatility.csv")[0]["frozen"] == "" != table("volatility.csv")[0]["sigma1"]
    run(f"{job} --runs 9")
    run("mg_analyze results.h5 --csv .")
    cell, (row,) = Results("results.h5")["N11_m4_s2"], table("volatility.csv")
    assert float(row["frozen"]) == pytest.approx(cell["frozen"][5:].mean())
    drift = cell["variance_second_half"] - cell["variance_first_half"]
    assert float(row["variance_drift"]) == pytest.approx(drift[5:].mean())


@pytest.mark.parametrize("name", ["runs", "theta", "sigma1", "n", "rules", "settled", "2x"])
def test_a_parameter_cannot_take_a_name_that_is_in_use(name):
    assert name in run(IDLE, env={"PARAMETER": name}, code=2)


def test_a_job_on_the_plain_engine_says_so_and_is_priced_for_it():
    def core_hours(command):
        printed = run(f"{command} -m 3 -s 2 --runs 1e5 --dry-run")
        return float(re.search(r"core-hours +(\S+)", printed)[1]), "plain engine" in printed
    (fast, said), *slow = map(core_hours, ("mg_ensemble", "mg_ensemble --simd plain",
                                           f"{BUILD}/tests/own_games --link-probability 0.1"))
    assert not said and all(said and hours > 30 * fast for hours, said in slow)
