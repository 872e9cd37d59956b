"""The games of docs/reference/games.md in use: in files, extended and pooled, against theory, and in figures."""
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from mg_ensemble.plot.report import report
from mg_ensemble.plot.selection import values
from programs import ROOT, assert_same_datasets, datasets, run
from test_figures import assert_shows, draw, plotted

BRIEF = "--transient 100 --steps 200 --record-runs 3 --record-steps 50"
ALL_AT_ONCE = ("-N 31 -s 2 -m 3 --resource 14 --link-probability 0.1 --sharing strategies,advice --producers 4 "
               "--threshold 0 --cost=-0.25 --payoff linear --impact 0.5 --majority-fraction 0.2 --horizon 9")


def analyse(options):
    run(f"mg_ensemble {options}")
    run("mg_analyze results.h5")
    return Analysis("analysis.h5")


@pytest.mark.parametrize("game", [ALL_AT_ONCE, "-N 6 -m 2,3 -s 2 --network g.edges --payoff sign,dollar",
                                  "--histories 5,12 --alpha 0.3,1 -s 2"])
def test_a_job_is_the_same_whether_extended_sharded_or_played_at_once(game):
    Path("g.edges").write_text("0 1\n4 1\n5 2\n1 0\n")
    job = f"mg_ensemble {game} {BRIEF} --samples 5"
    run(f"{job} --runs 8 -o whole.h5")
    run(f"{job} --runs 2 -o grown.h5 --simd plain")
    run(f"{job} --runs 6 --first-run 2 -o rest.h5")
    run("mg_analyze whole.h5 -o whole_analysis.h5")
    run("mg_analyze grown.h5 rest.h5 -o pooled.h5")
    whole, pooled = datasets("whole_analysis.h5"), datasets("pooled.h5")
    for name in (name for name in whole if not name.startswith("sources")):
        np.testing.assert_array_equal(pooled[name], whole[name], name)
    run(f"{job} --runs 8 -o grown.h5")
    assert_same_datasets("grown.h5", "whole.h5")
    with h5py.File("whole.h5") as file:
        assert set(Results("whole.h5")) == set(file["cells"])


def test_a_given_graph_is_stored_and_tells_cells_apart():
    job = f"mg_ensemble -N 5 -m 2 -s 2 --network g.edges --runs 3 {BRIEF}"
    Path("g.edges").write_text("4 0\n1 2\n2 1\n")
    run(f"{job} -o first.h5")
    Path("g.edges").write_text("4 0\n1 3\n")
    assert "network: table" in run(f"{job} -o first.h5", code=2)
    run(f"{job} -o second.h5")
    Path("g.edges").unlink()
    stored = datasets("first.h5")
    assert stored["network"].tolist() == [[0, 4], [1, 2]]
    assert np.all(stored["cells/N5_m2_s2/recorded/links"] == stored["network"])
    run("mg_analyze first.h5 second.h5")
    analysis = Analysis("analysis.h5")
    assert len(analysis) == 2 and all(re.fullmatch("N5_m2_s2_network[0-9a-f]{16}", name) for name in analysis)
    assert draw("followers", analysis).axes


def test_a_recorded_run_has_its_graph_and_each_agent_borrows_the_best_of_its_circle():
    analysis = analyse(f"-N 40 -m 3 -s 2 --link-probability 0.08 --runs 3 {BRIEF}")
    cell = Results("results.h5")["N40_m3_s2"]
    for links, followed, held, start in zip(*(cell[f"recorded/{name}"]
                                              for name in ("links", "followed", "strategies", "start_scores"))):
        links, circles = links[links[:, 0] >= 0], np.eye(40, dtype=bool)
        circles[links[:, 0], links[:, 1]] = circles[links[:, 1], links[:, 0]] = True
        best = np.append(start, -start)[held].max(axis=1)
        assert circles[range(40), followed].all()
        assert np.array_equal(best[followed], np.where(circles, best, -np.inf).max(axis=1))
    rates = cell["recorded/agent_success"]
    assert rates.mean(axis=1) == pytest.approx(cell["success_rate"])
    shares = np.bincount(np.round(200 * rates).astype(int).ravel(), minlength=200) / rates.size  # 200 steps and bins
    assert analysis[cell.name]["success_histogram"] == pytest.approx(shares)


def test_a_sparse_network_of_many_agents_is_an_ordinary_job():
    ring = np.arange(100_000)
    np.savetxt("g.edges", np.column_stack([np.tile(ring, 2), np.append(ring + 1, ring + 7) % len(ring)]), "%d")
    for graph in ("--network g.edges", "--link-probability 4e-5 --sharing advice"):
        run(f"mg_ensemble -N 100000 -m 3 -s 2 {graph} --runs 1 --transient 0 --steps 20 --record-steps 2 --overwrite")
        links = datasets("results.h5")["cells/N100000_m3_s2/recorded/links"][0]
        assert (links[:, 0] >= 0).sum() == pytest.approx(200_000, abs=2000)


@pytest.mark.parametrize("game", ["--payoff dollar --horizon 7", "--payoff linear --resource 9 --threshold 0"])
def test_the_example_replays_the_scores_of_other_payoffs(game):
    job = f"-N 31 -m 2 -s 2 {game} --runs 1 --steps 30"
    (example,) = analyse(f"{job} --transient 10").values()
    run(f"mg_ensemble {job} --transient 25 -o later.h5")
    (later,) = Results("later.h5").values()
    assert np.array_equal(example["example/scores"][15, :4], later["recorded/start_scores"][0])


@pytest.mark.parametrize("game", ["-s 3 --alpha 2", "-s 2 --alpha 2 --impact 0.25",
                                  "-s 1 -N 1200 --producers 400 --threshold 0 --cost 0.1"])
def test_long_runs_meet_the_solution(game):
    (cell,) = analyse(f"{game} --histories 400 --payoff linear --runs 16 --transient 150P --steps 150P "
                      "--record-runs 0").values()
    for column in ("sigma2_over_n", "h_over_n_unbiased", *["active_fraction"] * ("producers" in game)):
        solved = cell.value(column.removesuffix("_unbiased") + "_replica")
        assert cell.value(column) == pytest.approx(solved, abs=0.03 * solved + 3 * cell.error(column)), column


@pytest.mark.parametrize("memory", [2, 8])  # n_K is dense, and sparse
def test_crowds_in_time_are_means_over_runs_at_each_step(memory):
    analysis = analyse(f"-N 21 -m {memory} -s 2 --runs 5 --transient 0 --steps 40")
    (cell,) = Results("results.h5").values()
    n_k = np.array([cell.occupancy(run) for run in range(5)])
    axes = draw("crowds_in_time", analysis).axes[0]
    assert plotted(axes, "Eq. 13")[0] == pytest.approx(((n_k - n_k[..., ::-1]) ** 2).sum(axis=2).mean(axis=0) / 8)
    squares = cell["recorded/attendance"] ** 2
    assert plotted(axes, r"$\langle A^2 \rangle / 4$")[0] == pytest.approx(squares.mean(axis=0) / 4)


def shipped(job, options):
    return analyse(f"--config {ROOT}/jobs/variants/{job}.ini {options}" + " --runs 4" * ("--runs" not in options))


def test_the_best_agent_sits_on_the_known_plateaux():
    analysis = shipped("resource", "--space fss --resource 560,570,665,670,700 --runs 15 --steps 4200 --record-steps 9")
    best = {cell.parameters["resource"]: np.median(cell["recorded/agent_success"].max(axis=1))
            for cell in Results("results.h5").values()}
    assert [best[570], best[670], best[700]] == pytest.approx([1 / 2, 5 / 6, 6 / 7], abs=1e-3)
    axes = draw("resource", analysis).axes[0]
    assert_shows(axes, "mean", list(analysis.values()), "success_rate")
    assert_shows(axes, "best agent", list(analysis.values()), "best_success_rate")
    assert [text.get_text() for text in axes.texts] == ["1/2", "5/6"]


def test_the_network_figures_and_the_closing_claim():
    analysis = shipped("network", f"-m 1 {BRIEF}")
    axes, cells = draw("network", analysis).axes[0], analysis.where(sharing="strategies")
    assert_shows(axes, "advice", analysis.where(sharing="advice"), "sigma1")
    assert_shows(axes, "delta f, Eq. 19", cells, "sigma1_delta_f")
    shown = analysis.where(link_probability=0.03)
    for axes, cell in zip(draw("followers", analysis).axes, sorted(shown, key=lambda cell: "advice" in cell.name)):
        assert axes.collections[0].N == (cell["example/followed"] != np.arange(101)).sum()
    row = re.search(r"<td>network; real history<.*?</td><td>(.*?)%", report(analysis, {}, {}))
    assert row[1] == f"{100 * np.median(np.abs(values(cells[1:], 'crowd_ratio_a2') - 1)):.1f}"


def test_the_other_figures_show_their_columns():
    few = f"{BRIEF} --overwrite"
    analysis = shipped("producers", f"-N 160,256,640 --space fss {few}")
    cells, axes = analysis.where(cost=0.1), draw("producers", analysis).axes
    assert plotted(axes[0], "ε = 0.1")[0] == pytest.approx(values(cells, "sigma2_over_n") * [160, 256, 640] / 128)
    speculating = values(cells, "active_fraction_replica") * [160, 256, 640] / 128 - 1
    assert axes[2].lines[-1].get_ydata() == pytest.approx(speculating)
    for job, name, where in (("impact", "η = 0.1", {"impact": 0.1, "space": "fss"}),
                             ("any_strategies", "s = 3", {"s": 3})):
        analysis = shipped(job, f"--alpha 2,4 {few}")
        assert_shows(draw(job, analysis).axes[1], name, analysis.where(**where)[::-1], "h_over_n_unbiased")
    analysis = shipped("majority", "-m 3 --majority-fraction 0,1 --steps 200 --overwrite")
    sizes = [np.abs(cell["recorded/attendance"]).mean() / 101 for cell in Results("results.h5").values()]
    assert plotted(draw("majority", analysis).axes[1], "simulation")[0] == pytest.approx(sizes)
    analysis = shipped("dollar", "--overwrite")
    assert abs(plotted(draw("dollar", analysis).axes[0], "s = 3")[0][-1]) == pytest.approx(0.75, abs=0.1)
