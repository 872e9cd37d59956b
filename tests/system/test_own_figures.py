"""The default figures and the report of own games."""
import re
from pathlib import Path

import mg_ensemble as mg
import numpy as np
from programs import BUILD, run
from test_figures import assert_shows, plotted

BRIEF = "--transient 10 --steps 50 --runs 3"


def test_a_game_with_only_its_own_columns_gets_two_figures_and_no_verdicts():
    run(f"{BUILD}/tests/counting_game {BRIEF} -m 1,3,8")
    run("mg_analyze results.h5")
    assert "drew observables, own_series in" in run("mg_plot analysis.h5 --format png")
    assert "Where the theory holds" not in Path("figures/report.html").read_text()
    analysis = mg.Analysis("analysis.h5")
    cells = list(analysis.values())
    figure = analysis.figure("observables")
    assert figure.texts[0].get_text() == "counting"  # it reads neither N nor s
    scalar, wide = figure.axes
    assert_shows(scalar, "simulation", cells, "mean_draw")
    for memory in (1, 3, 8):
        assert list(plotted(wide, f"m = {memory}")[0]) == list(50 + np.arange(memory))
    series = analysis.figure("own_series").axes
    assert list(series[0].lines[0].get_ydata()) == list(range(11, 61))
    assert np.array_equal(plotted(series[4], "index 2")[0], cells[1]["own_series/draws"][:, 2])
    assert np.array_equal(series[5].images[0].get_array(), cells[2]["own_series/draws"].T)


def test_words_and_files_are_categories_and_curves():
    for folder, price in (("a", 1), ("b", 5)):
        Path(folder).mkdir()
        Path(folder, "$p$.csv").write_text(f"100\n{price}\n")
        run(f"{BUILD}/tests/own_games {BRIEF} -N 11 -m 2 -s 2 --side short,long "
            f"--prices {folder}/$p$.csv -o {folder}.h5", env={"READER": "1"})
    run("mg_analyze a.h5 b.h5")
    analysis = mg.Analysis("analysis.h5")
    (axes,) = (axes for axes in analysis.figure("observables", x="prices").axes if axes.get_ylabel() == "last price")
    assert [text.get_text() for text in axes.get_xticklabels()] == [r"\$p\$.csv (1)", r"\$p\$.csv (2)"]
    assert sorted(np.abs(plotted(axes, "side = Short")[0])) == [1, 5]
    figure = analysis.figure("observables", side="Short")
    assert figure.axes[0].get_xlabel() == "prices" and not re.search("[0-9a-f]{6}", figure.texts[0].get_text())
