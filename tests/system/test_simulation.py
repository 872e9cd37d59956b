"""Games that own their whole step, own time series, widths that depend on the model, and the self-check."""
from pathlib import Path

import h5py
import mg_ensemble as mg
import numpy as np
import pytest
from programs import BUILD, assert_same_datasets, run, table

COUNTING = f"{BUILD}/tests/counting_game"
JOB = f"{COUNTING} -N 101 -m 1,3 -s 2 --transient 70 --steps 300 --runs 6 --record-runs 2 --record-steps 300"
BOTH_FORMS = pytest.mark.parametrize("form", [{}, {"RULE": "1"}], ids=["simulation", "rule"])


@BOTH_FORMS
def test_columns_and_series_have_the_width_of_their_cell(form):
    run(JOB, ranks=2, env=form)
    results = mg.Results("results.h5")
    for memory in (1, 3):
        (cell,) = results.where(m=memory)
        np.testing.assert_array_equal(cell["measured"].reshape(6, memory), [300 + np.arange(memory)] * 6)
        np.testing.assert_array_equal(cell["recorded/clock"], [np.arange(71, 371)] * 2)
        draws = cell["recorded/draws"].reshape(2, 300, memory)
        np.testing.assert_allclose(draws.mean(axis=1), cell["mean_draw"][:2, None] + np.arange(memory))
    run("mg_analyze results.h5")
    with h5py.File("analysis.h5") as file:
        np.testing.assert_array_equal(file["cells/N101_m3_s2/own_series/draws"], draws[0])
        np.testing.assert_array_equal(file["cells/N101_m3_s2/measured"], [300, 301, 302])
    assert "own_series" in run("mg_plot analysis.h5 --format png")


@BOTH_FORMS
def test_a_job_with_series_is_extended_pooled_and_replayed(form):
    run(JOB.replace("--runs 6", "--runs 1"), env=form)
    run(JOB, env=form)
    run(f"{JOB} -o whole.h5", env=form)
    assert_same_datasets("results.h5", "whole.h5")
    run(f"{JOB} --first-run 6 -o shard.h5", env=form)
    run("mg_analyze results.h5 shard.h5 --csv tables")
    assert [row["runs"] for row in table("tables/volatility.csv")] == ["12", "12"]
    run(f"{COUNTING} --replay 5 --from results.h5 --cell N101_m3_s2 --window 100:109", env=form)
    (replayed,) = mg.Results("replay.h5").values()
    np.testing.assert_array_equal(replayed["recorded/clock"], [np.arange(171, 181)])
    assert "clock" in run(JOB, env=form | {"SERIES": "ticks"}, code=2)


def test_a_simulation_has_only_the_columns_that_it_declares():
    run(JOB)
    with h5py.File("results.h5") as file:
        assert file.attrs["format_version"] == 3
        assert set(file["cells/N101_m1_s2"]) == {"run", "seed", "mean_draw", "measured", "recorded"}
        assert set(file["cells/N101_m1_s2/recorded"]) == {"run", "step", "clock", "draws"}
        draws = file["cells/N101_m1_s2/mean_draw"][:]
    printed = run("mg_analyze results.h5 --csv tables")
    assert "mean_draw" in printed and "sigma1" not in printed
    row = table("tables/volatility.csv")[0]
    assert not {"sigma1", "sigma1_coin", "frozen", "alpha"} & row.keys()
    assert float(row["mean_draw"]) == pytest.approx(draws.mean())
    assert float(row["mean_draw_err"]) == pytest.approx(draws.std(ddof=1) / np.sqrt(6))


@pytest.mark.parametrize("option", ["--theta 0.1", "-s 3", "-N 5", "--space rss", "--samples 4", "--payoff linear"])
def test_a_simulation_refuses_an_option_that_it_does_not_read(option):
    assert "owns its whole step" in run(f"{COUNTING} -m 2 {option}", code=2)


def test_the_help_of_a_simulation_lists_only_what_it_reads():
    text = run(f"{COUNTING} --help")
    assert "--memory" in text and "--runs" in text and "--theta" not in text and "--strategies" not in text


@pytest.mark.parametrize("name", ["run", "step", "attendance", "draws", "two words"])
def test_a_series_cannot_take_a_name_that_is_in_use(name):
    assert name in run(JOB, env={"RULE": "1", "SERIES": name}, code=2)


@BOTH_FORMS
def test_a_job_refuses_a_game_that_leaves_a_variable_out_of_its_snapshot(form):
    printed = run(JOB, ranks=2, env=form | {"FORGETS": "1"}, code=2)
    assert "restarted from a checkpoint" in printed and "mean_draw" in printed and "snapshot()" in printed
    assert not list(Path().iterdir())
    run(f"{JOB} --skip-self-check", env=form | {"FORGETS": "1"})


@BOTH_FORMS
def test_the_self_check_names_a_global_variable_as_the_cause(form):
    assert "two runs with the same seed differ" in run(JOB, env=form | {"GLOBAL": "1"}, code=2)


@BOTH_FORMS
def test_only_the_full_self_check_finds_a_variable_that_changes_late(form):
    job = JOB.replace("--steps 300", "--steps 9000")
    assert "passed in 2 cells" in run(f"{job} --self-check", env=form)
    assert "snapshot()" in run(f"{job} --self-check", env=form | {"FORGETS_LATE": "1"}, code=2)
    assert not list(Path().iterdir())
    run(job, env=form | {"FORGETS_LATE": "1"})
