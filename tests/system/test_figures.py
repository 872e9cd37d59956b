"""What the figures plot, read back from their axes."""
import os
import re
from pathlib import Path

import numpy as np
import pytest
from mg_ensemble import Analysis
from mg_ensemble.plot import style
from mg_ensemble.plot.catalog import FIGURES
from mg_ensemble.plot.selection import Skip, errors, values
from programs import ROOT, run

BRIEF = "--runs 6 --transient 500 --steps 500 --record-runs 3"
# The shipped job of each variant, with its figure, the label of one curve, and the column that it must show.
VARIANTS = [("variants/thermal", "thermal", "q = 1", "sigma1", {"thermal_fraction": 1}),
            ("variants/temperature", "thermal", "simulation", "sigma1", {}),
            ("variants/alloy", "alloy", "real history", "sigma1", {"history": "real"}),
            ("variants/horizon", "horizon", "simulation", "sigma1", {}),
            ("variants/grand_canonical", "grand_canonical", "simulation", "active_fraction", {}),
            ("variants/linear_payoff", "linear_payoff", "N = 501", "sigma2_over_n", {"N": 501}),
            ("variants/initial_bias", "initial_bias", "m = 3, FSS", "sigma1", {"m": 3, "space": "fss"}),
            ("scaling", "scaling", "N = 51", "sigma2_over_n", {"N": 51}),
            ("spaces", "spaces", "real history, FSS", "sigma1", {"s": 2, "space": "fss", "history": "real"})]


def analyse(options, folder=Path()):
    run(f"mg_ensemble {options} {BRIEF} -o {folder}/results.h5")
    run(f"mg_analyze {folder}/results.h5 -o {folder}/analysis.h5")
    return Analysis(folder / "analysis.h5")


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return analyse(f"--config {ROOT}/jobs/paper.ini --record-steps 200", tmp_path_factory.mktemp("paper"))


def draw(name, analysis):
    with style.own_settings():
        return FIGURES[name].draw(list(analysis.values())).figure


def plotted(axes, label):
    """The values of the first curve with this label, and its error bars if it has any."""
    handles, labels = axes.get_legend_handles_labels()
    handle = handles[labels.index(label)]
    if not isinstance(handle, tuple):
        return handle.get_ydata(), None
    return handle[0].get_ydata().astype(float), [np.ptp(bar[:, 1]) / 2 for bar in handle[2][0].get_segments()]


def assert_shows(axes, label, cells, column):
    shown, bars = plotted(axes, label)
    np.testing.assert_array_equal(shown, values(cells, column))
    assert bars is None or bars == pytest.approx(errors(cells, column))


def test_the_volatility_figures_show_their_columns(paper):
    cells = paper.where(s=3)
    panel = draw("volatility", paper).axes[1]
    assert panel.get_title() == "s = 3"
    assert np.array_equal(plotted(panel, "single runs")[0], np.concatenate([cell["run_sigma1"] for cell in cells]))
    for label, column in {"delta f, Eq. 19": "delta_f", "flat f, Eq. 30": "flat_f", "high m, Eq. 34": "high_m"}.items():
        assert_shows(panel, label, cells, "sigma1_" + column)
    assert_shows(draw("partner_theory", paper).axes[1], "Eq. 30 with the measured f", cells, "sigma1_partner")
    top, bottom = draw("crowd_theory", paper).axes
    assert_shows(top, "s = 3", cells, "sigma1_sampled")
    assert_shows(bottom, "s = 3", cells, "crowd_ratio")
    for axes, column in ((top, "sigma1_crowd"), (draw("analytic", paper).axes[0], "sigma1_analytic")):
        assert any(np.array_equal(line.get_ydata(), values(cells, column)) for line in axes.lines)


def test_the_relaxation_figure_marks_the_measured_steps(paper):
    axes, cell = draw("relaxation", paper).axes[0], paper["N101_m12_s2"]
    assert np.array_equal(plotted(axes, "m = 12")[0], cell["relaxation/sigma1"])
    span = axes.patches[0]  # a polygon up to matplotlib 3.8, and a rectangle since
    assert set(span.get_patch_transform().transform(span.get_path().vertices)[:, 0]) == {500, 1000}


def test_the_scaling_figure_shows_the_unbiased_h(paper):
    assert_shows(draw("scaling", paper).axes[1], "simulation", paper.where(s=2), "h_over_n_unbiased")


def test_the_rank_figures_show_their_datasets(paper):
    cell = paper["N101_m2_s2"]
    partners = draw("partners", paper).axes
    assert [axes.get_title() for axes in partners] == ["m = 2", "m = 5", "m = 10"]
    for axes, label, expected in (
            (partners[0], "measured", cell["f"][0, 1:]), (draw("crowds", paper).axes[1], "crowd", cell["ranks/n_q"]),
            (draw("crowds", paper).axes[1], "its anticrowd", cell["ranks/n_partner"]),
            (draw("popularity", paper).axes[0], "$n_K$, by score", cell["ranks/n_k"]),
            (draw("popularity", paper).axes[0], "Eq. 23", cell["ranks/n_flat"]),
            (draw("scores", paper).axes[0], "R = 1", cell["example/scores"][:40, 1]),
            (draw("scores", paper).axes[1], "K = 1", cell["example/scores"][:40].max(axis=1))):
        assert np.array_equal(plotted(axes, label)[0], expected), label
    for name, dataset in {"omega": "example/omega", "occupancy": "example/occupancy", "f_matrix": "f"}.items():
        assert np.allclose(draw(name, paper).axes[0].images[0].get_array(), cell[dataset].T), name
    texts = [text.get_text() for text in draw("de_bruijn", paper).axes[1].texts]
    assert texts[3:6] == [f"01\n{cell['visits'][1]:.3f}", *(f"{share:.3f}" for share in cell["transitions"][1])]


@pytest.mark.parametrize("job, figure, label, column, where", VARIANTS, ids=[row[0] for row in VARIANTS])
def test_each_shipped_job_gets_its_figure(job, figure, label, column, where):
    analysis = analyse(f"--config {ROOT}/jobs/{job}.ini")
    assert_shows(draw(figure, analysis).axes[0], label, analysis.where(**where), column)


def test_the_thermal_law_starts_from_the_cold_cell():
    analysis = analyse("-m 2 -s 2 --theta 0:0.4:0.2 --thermal-fraction 0.5")
    law = analysis["N101_m2_s2_theta0"].value("sigma1") * np.array([1, 0.8, 0.6])
    assert any(list(line.get_ydata()) == pytest.approx(law) for line in draw("thermal", analysis).axes[0].lines)


def test_the_spreads_for_a_fixed_omega():
    analysis = analyse(f"--config {ROOT}/jobs/variants/fixed_omega.ini -m 3")
    runs = np.array([cell["run_sigma1"] for cell in analysis.values()])
    axes = draw("fixed_omega", analysis).axes[1]
    assert plotted(axes, "between Ωs")[0] == pytest.approx([runs.mean(axis=1).std(ddof=1)])
    assert plotted(axes, "between runs of one Ω")[0] == pytest.approx([runs.std(axis=1, ddof=1).mean()])


def test_the_histogram_of_p_is_a_u_shaped_density():
    run(f"mg_ensemble --config {ROOT}/jobs/variants/evolutionary.ini --runs 8")
    run("mg_analyze results.h5")
    density, _ = plotted(draw("evolutionary", Analysis("analysis.h5")).axes[0], "simulation")
    assert density.mean() == pytest.approx(1) and min(density[0], density[-1]) > 3 * density[10]


@pytest.mark.parametrize("grid", ["-N 1 -m 1 -s 1", "-m 4,5 -s 2 --space fss", "-N 10,50,200 -m 5 -s 3 --threshold 1e9",
                                  "-m 9 -s 2 --temperature 2 --alloy-memory 2 --alloy-agents 0 --horizon 3",
                                  "--histories 3,20 --alpha 0.5,2 -s 3 --payoff linear --impact 1 --producers 1",
                                  "-N 2 -m 2 -s 2 --resource 1 --link-probability 1 --majority-fraction 1"])
def test_any_grid_is_drawn_with_labelled_axes_and_the_legend_clear_of_them(grid):
    analysis, drawn = analyse(grid), 0
    for name in FIGURES:
        try:
            figure = draw(name, analysis)
        except Skip:
            continue
        figure.draw_without_rendering()
        drawn += 1
        panels = [axes for axes in figure.axes if axes.axison and axes.get_label() != "<colorbar>"]
        assert all(axes.get_ylabel() for axes in panels) and (not panels or panels[-1].get_xlabel()), name
        for legend in [*figure.legends, *filter(None, (axes.get_legend() for axes in panels))]:
            assert not any(legend.get_window_extent().overlaps(axes.bbox) for axes in panels), name
    assert drawn >= 3


def test_mg_plot_writes_every_format_and_a_self_contained_report():
    run(f"mg_ensemble -m 3 -s 2 --space fss {BRIEF} -o '<b>&.h5'")
    run("mg_analyze '<b>&.h5'")
    assert "skipped partners: it needs a recorded run in the reduced space" in run("mg_plot analysis.h5")
    for form, start in {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}.items():
        assert Path(f"figures/analytic.{form}").read_bytes().startswith(start)
    page, cell = Path("figures/report.html").read_text(), Analysis("analysis.h5")["N101_m3_s2"]
    assert "&lt;b&gt;&amp;.h5" in page and "<b>&" not in page and "space = fss" in page
    assert set(re.findall(r'(?:src|href)="(.{10})', page)) == {"data:image"}
    assert f"{100 * (cell.value('sigma1_analytic') / cell.value('sigma1') - 1):+.1f}" in page
    run("mg_plot analysis.h5 --figure volatility --format svg -o one")
    assert os.listdir("one") == ["volatility.svg"]
    assert "did you mean volatility" in run("mg_plot analysis.h5 --figure volatilty", code=2)
