"""Choosing a figure's cells, axis and axes, and what makes a figure fit to publish."""
import re
from pathlib import Path

import mg_ensemble as mg
import numpy as np
import pytest
from matplotlib.figure import Figure
from mg_ensemble.plot.catalog import FIGURES
from mg_ensemble.plot.graph_layout import graph_layout
from mg_ensemble.plot.selection import values
from mg_ensemble.plot.ticks import label_log_axes
from programs import ROOT, run
from test_figures import analyse, assert_shows


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    return analyse("-N 31 -m 2:5 -s 2,3,4 --history real,random", tmp_path_factory.mktemp("grid"))


def titles(figure):
    return [text.get_text() for text in figure.texts] + [axes.get_title() for axes in figure.axes]


def test_filters_choose_the_cells_and_the_caption_names_those_left_out(grid):
    figure = grid.figure("conditional", m=5)
    wins = grid["N31_m5_s2_real"]["series/first_wins"]
    wins = wins[wins.sum(axis=1) > 0]
    assert [bar.get_height() for bar in figure.axes[0].containers[0]] == list(wins[:, 1] / wins.sum(axis=1))
    assert "1 of the 6 cells (N31_m5_s2_real), and leaves out N31_m5_s2_random" in figure.caption
    assert titles(figure)[:2] == ["N = 31, s = 2, real history, RSS", "m = 5, α = 1.03"]
    (axes,) = grid.figure("volatility", m=range(3, 9), s=[3], history="random").axes
    assert_shows(axes, "mean", [grid[f"N31_m{m}_s3_random"] for m in (3, 4, 5)], "sigma1")


def test_x_is_any_swept_parameter(grid):
    (axes,) = grid.figure("analytic", x="s", history="real").axes
    assert_shows(axes, "m = 4", grid.where(m=4, history="real"), "sigma1")
    assert list(axes.containers[0][0].get_xdata()) == [2, 3, 4]
    (axes,) = grid.figure("analytic", x="alpha", history="real").axes
    assert list(axes.containers[0][0].get_xdata()) == pytest.approx(2.0 ** np.arange(2, 6) / 31)
    (axes,) = grid.figure("analytic", x="history", m=2).axes
    assert [text.get_text() for text in axes.get_xticklabels()] == ["random history", "real history"]
    assert_shows(axes, "s = 3", [grid["N31_m2_s3_random"], grid["N31_m2_s3_real"]], "sigma1")
    assert titles(grid.figure("partners", x="s", m=3))[1:] == ["s = 2", "s = 3", "s = 4"]


def test_a_figure_of_one_panel_goes_into_the_users_axes(grid):
    figure = Figure()
    left, middle, right = figure.subplots(1, 3)
    assert grid.figure("volatility", s=2, history="real", ax=left) is figure
    grid.figure("conditional", m=4, ax=middle)
    with pytest.raises(mg.InputError, match="several panels"):
        grid.figure("volatility", ax=right)
    assert_shows(left, "mean", grid.where(s=2, history="real"), "sigma1")
    assert left.get_legend() and middle.containers and not right.has_data()
    assert len(figure.axes) == 3 and not figure.texts and not figure.legends
    assert list(figure.get_size_inches()) == list(Figure().get_size_inches())


@pytest.mark.parametrize("name, arguments, cause", [
    ("volatility", {"m": 9}, "no cell has m = 9.*2, 3, 4, 5"), ("volatility", {"histroy": "real"}, "mean history"),
    ("volatility", {"x": "N"}, "choose from m, s, history, alpha"), ("volatility", {"x": "m", "m": 2}, "'m' is not"),
    ("omega", {"x": "s"}, "no meaning"), ("volatility", {"ax": [1, 2]}, "one matplotlib Axes")])
def test_a_bad_choice_is_refused_with_its_cause(grid, name, arguments, cause):
    with pytest.raises(mg.InputError, match=cause):
        grid.figure(name, **arguments)


def test_mg_plot_filters_the_figures_and_the_report(grid):
    run(f"mg_plot {grid.path} --where m=3:4 --where 'strategies=2,4 history=random' --x s --format svg -o=~/out",
        env={"HOME": str(Path.cwd())})
    page = Path("out/report.html").read_text()
    assert set(re.findall(r"N31_m\d_s\d_\w+", page.partition("Where the theory")[2])) == {
        f"N31_m{m}_s{s}_random" for m in (3, 4) for s in (2, 4)}
    assert "leaves out its other 20 cells" in page and "Cells left out: 3" in page
    image = Path("out/analytic.svg").read_text()
    assert "strategies per agent" in image and "Eq. 40, which takes nothing" in image
    for options, cause in {"--where m": "such as m=5", "--where m=2 --where memory=3": "twice",
                           "--where m=2 s=2": "its own --where"}.items():
        assert cause in run(f"mg_plot {grid.path} {options}", code=2)


def test_titles_have_no_names_digests_or_warnings():
    run(f"mg_ensemble --config {ROOT}/jobs/variants/given_network.ini -m 7 --runs 32 --transient 0 --steps 300")
    run("mg_analyze results.h5")
    analysis = mg.Analysis("analysis.h5")
    unsettled = next(cell for cell in analysis.values() if cell.value("settled") == 0)
    for name in ("volatility", "partners", "followers"):
        figure = analysis.figure(name, sharing=unsettled.parameters["sharing"])
        assert "given graph" in titles(figure)[0] and f"not settled: {unsettled.name}" in figure.caption
        assert not re.search("N101_|settled|[0-9a-f]{6}", " ".join(titles(figure)))


@pytest.mark.parametrize("options, figure, expected", [
    ("--alloy-memory 2:4 --alloy-agents 10", "alloy", [2, 3, 4]), ("-s 2:4 --horizon 9", "horizon", [2, 3, 4])])
def test_a_variant_is_drawn_against_whatever_is_swept(options, figure, expected):
    axes = analyse(f"-N 31 -m 3 {'' if '-s' in options else '-s 2'} {options}").figure(figure).axes[0]
    assert list(axes.containers[0][0].get_xdata()) == expected


def test_the_shipped_job_shows_both_sides_of_the_transition():
    run(f"mg_ensemble --config {ROOT}/jobs/paper.ini -s 2 -m 1:9 --runs 2")
    run("mg_analyze results.h5")
    figure = mg.Analysis("analysis.h5").figure("conditional")
    below, above = (np.std([bar.get_height() for bar in axes.containers[0]]) for axes in figure.axes[::2])
    alphas = [float(axes.get_title().partition("α = ")[2]) for axes in figure.axes[::2]]
    assert alphas[0] < 0.34 < alphas[1] and below < 0.02 and above > 0.5 / np.sqrt(10)  # which a coin would give


def test_each_game_has_its_own_line_of_the_replica_solution():
    analysis = analyse("--alpha 2,4,8 --histories 64 -s 2,3 --payoff linear")
    lines = [line.get_ydata() for line in analysis.figure("linear_payoff").axes[1].lines
             if line.get_label() == "replica solution"]
    assert [list(line) for line in lines] == [list(values(analysis.where(s=s), "h_over_n_replica")[::-1])
                                              for s in (2, 3)]


def test_the_autocorrelation_of_the_size_goes_to_long_lags():
    analysis = analyse("-N 31 -m 3 -s 2")
    axes, (cell,) = analysis.figure("autocorrelation").axes[1], analysis.values()
    assert axes.get_xscale() == "log" and axes.lines[0].get_xdata()[-1] > 150
    assert list(axes.lines[0].get_ydata()) == list(cell["series/abs_autocorrelation_long"])


@pytest.mark.parametrize("low, high", [(0.9, 1.1), (2.1, 2.2), (0.3, 8), (11, 99), (1e-9, 3e-9), (1e-12, 1e12)])
def test_a_logarithmic_axis_has_several_distinct_labels(low, high):
    axes = Figure().subplots()
    axes.set(xscale="log", xlim=(low, high))
    label_log_axes(axes)
    ticks = [tick for tick in axes.get_xticks() if low <= tick <= high]
    assert 2 <= len(set(axes.xaxis.get_major_formatter().format_ticks(ticks))) == len(ticks) <= 9


@pytest.mark.parametrize("order", [np.arange(60), np.arange(60) * 23 % 60], ids=["in order", "renumbered"])
def test_a_ring_is_drawn_as_a_circle(order):
    places = graph_layout(60, np.column_stack([order, np.roll(order, 1)]))[order]
    places -= places.mean()
    assert np.abs(np.angle(places / np.roll(places, 1))) == pytest.approx(np.full(60, 2 * np.pi / 60), rel=0.01)


def test_every_figure_that_has_cells_of_several_kinds_takes_x():
    assert [name for name, entry in FIGURES.items() if not entry.takes_x] == ["omega", "scores", "price", "followers"]
