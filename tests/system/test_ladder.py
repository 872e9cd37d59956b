"""The ladder, the net crowds and the sign's predictability. test_columns.py checks their arithmetic, and
test_reference.py their values."""
import shutil

import h5py
import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from mg_ensemble.plot.figures.ladder import LADDER
from programs import ROOT, assert_same_datasets, run

FULL_SPACE = "mg_ensemble -m 2,7 -s 2 --space fss --transient 100 --steps 400 --record-runs 0 --samples 5"


def analysed(options, name="results"):
    run(f"mg_ensemble {options} -o {name}.h5")
    run(f"mg_analyze {name}.h5 -o {name}_analysis.h5")
    return list(Analysis(f"{name}_analysis.h5").values())


def assert_agree(one, other, column, precision):
    error = np.hypot(one.error(column), other.error(column))
    assert abs(one.value(column) - other.value(column)) < 4 * error < precision * other.value(column)


def test_two_samples_and_short_recordings_give_what_many_samples_do():
    # Most of Eq. 13 is noise here, so the square of the mean of two samples would be over twice too high.
    job = "-m 5 -s 2 --transient 3000 --steps 3000"
    (many,) = analysed(f"{job} --runs 1500 --record-runs 0 --samples 64", "many")
    (two,) = analysed(f"{job} --runs 6000 --record-runs 0 --samples 2 --seed 2", "two")
    (recorded,) = analysed(f"{job} --runs 1000 --record-runs all --seed 3", "recorded")
    for column in ("steady_crowd_variance", "mean_crowd_variance"):
        assert_agree(two, many, column, 0.3)
        assert_agree(recorded, many, column, 0.3)


def test_one_sample_or_one_run_gives_no_product():
    (cell,) = analysed("-m 3 -s 2 --steps 100 --runs 4 --samples 1", "sample")
    assert not cell.has("steady_crowd_variance") and cell.has("mean_crowd_variance")
    (cell,) = analysed("-m 3 -s 2 --steps 100 --runs 1 --samples 4", "run")
    assert cell.has("steady_crowd_variance") and not cell.has("mean_crowd_variance")


def test_a_released_file_gets_the_ladder():
    run(f"mg_analyze {ROOT}/tests/fixtures/format1.h5")
    ranked = [cell for cell in Analysis("analysis.h5").values() if cell.has("crowd_variance")]
    assert ranked and all(cell.has("steady_crowd_variance") for cell in ranked)
    assert all(cell.value("net_crowd_variance") == cell.value("crowd_variance") for cell in ranked)


def test_the_profiles_are_the_sorted_net_crowds_in_both_spaces():
    cells = analysed("-m 2,8 -s 3 --space rss,fss --steps 300 --runs 5 --record-runs 0 --samples 300")
    for cell in cells:
        raw = Results("results.h5")[cell.name]
        if cell.parameters["space"] == "fss":
            d = raw["sampled/net_crowds"]
        else:
            n_k = np.array([raw.sampled_occupancy(number) for number in raw["run"]])
            d = (n_k - n_k[..., ::-1])[..., :1 << cell.m]
        by_run = -np.sort(-np.abs(d)).mean(axis=1)
        assert cell["net_crowd_profile"] == pytest.approx(by_run.mean(axis=0))
        assert cell["net_crowd_profile_err"] == pytest.approx(by_run.std(axis=0, ddof=1) / np.sqrt(5))


def test_net_crowds_survive_extending_and_repacking():
    run(f"{FULL_SPACE} --runs 150 -o whole.h5")
    run(f"{FULL_SPACE} --runs 7")
    run("h5repack -l CONTI results.h5 repacked.h5")
    shutil.move("repacked.h5", "results.h5")
    run(f"{FULL_SPACE} --runs 150")
    assert_same_datasets("results.h5", "whole.h5")


def test_runs_from_before_the_net_crowds_are_left_out_with_a_warning():
    run(f"{FULL_SPACE} --runs 9 -o whole.h5")
    run(f"{FULL_SPACE} --runs 4")
    with h5py.File("results.h5", "r+") as file:
        for cell in file["cells"].values():
            for axis in cell["sampled/net_crowds"].dims:
                axis.detach_scale(axis[0])
            del cell["sampled/net_crowds"], cell["sampled/pair"]
    assert "8 sampled runs in the full space" in run("mg_analyze results.h5")
    assert not any(cell.has("net_crowd_variance") for cell in Analysis("analysis.h5").values())
    run(f"{FULL_SPACE} --runs 9")
    assert "8 sampled runs in the full space" in run("mg_analyze results.h5 -o extended.h5")
    for name, cell in Results("results.h5").items():
        d, whole = cell["sampled/net_crowds"], Results("whole.h5")[name]["sampled/net_crowds"]
        assert np.isnan(d[:4]).all() and np.array_equal(d[4:], whole[4:])
        assert Analysis("extended.h5")[name].value("net_crowd_variance") == pytest.approx((d[4:] ** 2).sum() / 100)


@pytest.mark.parametrize("options, notice", [
    ("--game evolutionary -m 2", "the evolutionary game has no strategies"),
    ("-m 3 -s 2 --alloy-memory 2 --alloy-agents 8", "an alloy"),
    ("-m 12,13 -s 2 --space fss", "1 of the 2 cells, because net crowds in the full space are limited to m = 12"),
    ("--histories 23 -s 2 --space fss --history random", "power of two"),
    ("-m 3 -s 2 --first-run 8 --sample-runs 8", "Raise --sample-runs"),
    ("-m 3 -s 2 --space rss,fss", None)])
def test_the_job_says_where_samples_have_no_effect(options, notice):
    printed = run(f"mg_ensemble {options} --samples 4 --dry-run")
    assert ("samples have no effect" in printed) == bool(notice) and (notice or "") in printed


def test_only_the_sign_is_unpredictable_below_the_transition():
    """The values above the transition are from a literal simulator."""
    cells = analysed("-m 2,4,6,8 -s 2 --runs 32 --record-runs all --record-steps 4000")
    for cell, (value, error) in zip(cells, [(0, 0.0005), (0, 0.0005), (0.135, 0.008), (0.301, 0.005)]):
        assert abs(cell.value("sign_predictability") - value) < 4 * np.hypot(cell.error("sign_predictability"), error)
    assert cells[0].value("h_over_n_unbiased") > 0.1


def test_the_long_autocorrelation_is_the_mean_over_each_bin_of_lags():
    steps = 70_001  # more than one chunk
    (cell,) = analysed(f"-m 5 -s 2 --space fss --runs 2 --steps {steps} --record-steps {steps}")
    x = np.abs(Results("results.h5")[cell.name]["recorded/attendance"]).astype(float)
    x -= x.mean(axis=1, keepdims=True)
    products = np.fft.irfft(np.abs(np.fft.rfft(x, 1 << 18)) ** 2)[:, :steps]
    edges = np.unique(np.minimum(np.round(2 ** np.arange(0, 20, 0.5)), steps // 2 + 1)).astype(int)
    bins = [np.arange(first, end) for first, end in zip(edges, edges[1:])]
    by_run = [products[:, lags].sum(axis=1) / (steps - lags).sum() / x.var(axis=1) for lags in bins]
    assert cell["series/long_lag"] == pytest.approx([lags.mean() for lags in bins])
    assert cell["series/abs_autocorrelation_long"] == pytest.approx(np.mean(by_run, axis=1), abs=1e-9)


def shown(axes, label):
    handles, labels = axes.get_legend_handles_labels()
    handle = handles[labels.index(label)]
    return np.asarray((handle[0] if isinstance(handle, tuple) else handle).get_ydata(), float)


def test_the_figures_show_their_columns():
    cells = analysed("-m 2,3,6 -s 2 --space rss,fss --transient 200 --steps 200 --runs 8 --samples 8")
    reduced, full = ([cell for cell in cells if cell.parameters["space"] == space] for space in ("rss", "fss"))
    analysis = Analysis("results_analysis.h5")
    (axes,) = analysis.figure("ladder").axes
    for column, look in LADDER.items():
        assert list(shown(axes, look["label"])) == [cell.value(column) for cell in reduced]
    variances = [(cell["run_sigma1"] ** 2).mean() for cell in reduced]
    assert shown(axes, r"measured $\sigma_1^2$") == pytest.approx(variances)
    for axes, one, other in zip(analysis.figure("net_crowds").axes, reduced, full, strict=True):
        assert np.array_equal(shown(axes, "reduced space"), one["net_crowd_profile"])
        assert np.array_equal(shown(axes, "full space"), other["net_crowd_profile"])
    signs = shown(analysis.figure("scaling", space="rss").axes[3], "simulation")
    assert list(signs) == [cell.value("sign_predictability") for cell in reduced]
