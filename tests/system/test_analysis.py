"""mg_analyze on pooled files, and what it says. test_columns.py checks the tables."""
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from programs import ROOT, run, table

TABLES = ("volatility.csv", "ranks.csv", "partners.csv")


def test_the_example_run_and_the_de_bruijn_graph_agree_with_the_recording(undisturbed):
    run(f"mg_analyze {undisturbed}")
    raw, cell = Results(undisturbed)["N101_m2_s2"], Analysis("analysis.h5")["N101_m2_s2"]
    history, winner, held = raw["recorded/history"], raw["recorded/winner"], raw["recorded/strategies"][0]
    edges = np.bincount((2 * history + (winner > 0)).ravel()).reshape(4, 2) / history.size
    assert cell["transitions"] == pytest.approx(edges) and cell["visits"] == pytest.approx(edges.sum(axis=1))
    assert np.array_equal(cell["example/omega"].ravel(), np.bincount(held @ [8, 1], minlength=64))
    answers = np.array([[(-1) ** bin(strategy & seen).count("1") for strategy in range(4)] for seen in history[0]])
    scores = raw["recorded/start_scores"][0] + np.cumsum(answers * winner[0, :, None], axis=0)
    assert np.array_equal(cell["example/scores"][1:], np.hstack([scores, -scores])[:-1])
    assert np.array_equal(cell["example/scores_by_rank"], -np.sort(-cell["example/scores"]))


def test_one_run_has_empty_errors_and_a_variant_no_closed_forms():
    run("mg_ensemble -m 3 -s 2 --runs 1 --theta 0,0.1")
    run("mg_analyze results.h5 --csv .")
    basic, thermal = table("volatility.csv")
    assert list(basic)[:9] == ["cell", "N", "m", "s", "theta", "alpha", "runs", "sigma1", "sigma1_err"]
    assert not any(value for name, value in basic.items() if name.endswith("_err"))
    assert basic["sigma1_analytic"] and not thermal["sigma1_analytic"] and thermal["crowd_variance"]


def test_a_short_transient_is_named_and_a_long_one_is_not():
    run("mg_ensemble -m 7 -s 2 --transient 0 --steps 1000 -o short.h5")
    run("mg_ensemble -m 7 -s 2 --transient 100_000 --steps 1000 -o long.h5")
    assert "warning: N101_m7_s2: the variance changes" in run("mg_analyze short.h5")
    assert Analysis("analysis.h5")["N101_m7_s2"].value("drifting") == 1
    assert "warning" not in run("mg_analyze long.h5")


def test_a_drift_is_given_relative_to_the_first_half():
    run("mg_ensemble -N 1001 -m 3 -s 2 --payoff dollar --runs 64 --transient 0 --steps 1000")
    (cell,) = Results("results.h5").values()
    change = 100 * (cell["variance_second_half"].mean() / cell["variance_first_half"].mean() - 1)
    assert -100 <= change < -50 and f"the variance changes by {change:+.1f}% from" in run("mg_analyze results.h5")


def test_all_unsettled_cells_share_one_note():
    run("mg_ensemble -m 6:8,10 -s 6,8 --transient 0 --steps 40P --runs 64 --record-runs 0")
    printed = run("mg_analyze results.h5")
    named = {f"N101_m{m}_s{s}" for memories, s in re.findall(r"N101_m\[?([\d:,]+)]?_s(\d)", printed)
             for span in memories.split(",") for m in range(int(span.split(":")[0]), int(span.split(":")[-1]) + 1)}
    assert named == {name for name, cell in Analysis("analysis.h5").items() if cell.value("drifting")}
    assert printed.count("warning") == 1 and f"these {len(named)} cells have not settled" in printed
    assert all(part in printed for part in ("_m[", "lower bound", "--settle", "jobs/settled.ini"))


# Agents who toss coins have no memory, so the halves are independent, and the errors can be made tiny. Their real
# history visits some μ far more often than others.
@pytest.mark.parametrize("game", ["-m 6 --theta 0.5 --transient 10P --runs 2000 --history real",
                                  "-m 6 --theta 0.5 --transient 10P --runs 2000 --history random",
                                  "-m 10 --transient 200P --runs 64"])
def test_the_unbiased_h_is_right_from_only_8p_steps(game):
    """The same runs are measured for 8P steps, and for so many that the plain H has next to no bias."""
    for steps in ("8P", "300P"):
        run(f"mg_ensemble {game} -s 2 --steps {steps} --record-runs 0 -o {steps}.h5")
        run(f"mg_analyze {steps}.h5 -o of_{steps}.h5")
    (short,), (long,) = Analysis("of_8P.h5").values(), Analysis("of_300P.h5").values()
    truth, doubt = long.value("h_over_n"), 3 * np.hypot(short.error("h_over_n_unbiased"), long.error("h_over_n"))
    assert abs(short.value("h_over_n_unbiased") - truth) < doubt < short.value("h_over_n") - truth


def test_relaxation_is_the_mean_over_the_recorded_runs_that_have_it():
    shutil.copy(ROOT / "tests/fixtures/format1.h5", "old.h5")
    with Results("old.h5") as old:
        Path("job.ini").write_text(old.attributes["job"])
    run("mg_ensemble --config job.ini --seed 77 --runs 5 --record-runs all")
    run("mg_ensemble --config job.ini --runs 4 -o old.h5")  # its recorded runs now have NaN
    run("mg_analyze old.h5 results.h5")
    for name, cell in Results("results.h5").items():
        sigma1, mean = np.sqrt(cell["recorded/relaxation"]) / 2, Analysis("analysis.h5")[name]
        assert mean["relaxation/sigma1"] == pytest.approx(sigma1.mean(axis=0))
        assert mean["relaxation/sigma1_err"] == pytest.approx(sigma1.std(axis=0, ddof=1) / np.sqrt(5))
        assert np.array_equal(mean["relaxation/window_end"], cell["recorded/window_end"])


def test_overlapping_shards_pool_to_the_tables_of_one_job():
    job = "mg_ensemble -m 2,8 -s 2 --steps 500"
    for name, runs in {"whole": "40", "a": "25", "b": "30 --first-run 10", "other": "40 --seed 2"}.items():
        run(f"{job} --runs {runs} -o {name}.h5")
    run("mg_analyze whole.h5 --csv whole")
    assert "30 runs are in more than one file" in run("mg_analyze b.h5 a.h5 --csv pooled")
    for name in TABLES:
        assert Path("pooled", name).read_text() == Path("whole", name).read_text()
    run("mg_analyze whole.h5 other.h5 --csv .")
    assert [row["runs"] for row in table("volatility.csv")] == ["80", "80"]


def test_cells_measured_differently_are_not_pooled():
    run("mg_ensemble -m 2 -s 2 --runs 2 --steps 1000 -o a.h5")
    run("mg_ensemble -m 2 -s 2 --runs 2 --steps 2000 -o b.h5")
    assert "steps is 1000 in a.h5, but 2000 in b.h5" in run("mg_analyze a.h5 b.h5", code=2)
