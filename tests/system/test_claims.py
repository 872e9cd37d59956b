"""Each claim's deviation, error and verdict, on cells that are made to deviate by a known amount; and the minimum."""
import math
import re
from collections import defaultdict
from pathlib import Path

import h5py
import numpy as np
import pytest
from mg_ensemble import Analysis, AnalysisCell
from mg_ensemble.plot import claims, evidence
from mg_ensemble.plot.report import report
from programs import ROOT, run

BASIC = {"N": 101, "m": 2, "s": 2, "space": "rss", "theta": 0, "temperature": 0, "thermal_fraction": 1,
         "disorder_seed": math.nan, "rules": ""}
RANKED = {"crowd_variance": 1, "sigma1_analytic": 1}
ROOT_2 = math.sqrt(2)


def ranks(column, size, error, length):
    """Two crowds that are `size` of the 101 agents off; n_K keeps those agents at a rank past N, if there is one."""
    n_q, other, errors = np.zeros((3, length))
    n_q[:2] = other[:2] = 60, 41
    other[[0, -1]] += -101 * size, 101 * size
    errors[:2] = 101 * error / (1 if column == "n_granular" else 2 if length <= 101 else 3)
    return {"ranks/n_q": n_q, "ranks/n_q_err": errors, f"ranks/{column}": other} | (
        {"ranks/n_k_err": errors} if column == "n_k" else {})


def shelf(size, error):
    """f(Q' | 1) at m = 8 with `size` of the probability moved onto the first 100 partners."""
    f = np.array([0] + [1 / 511 + size / 100] * 100 + [1 / 511 - size / 411] * 411)
    return {"f": [f], "f_err": [[0] + [error / 100] * 100 + [error / 411] * 411]}


def profile(sizes, error):
    return {"largest_net_crowd": sizes[0]}, {"net_crowd_profile": sizes, "net_crowd_profile_err": [error] * len(sizes)}


def sigma1(size, error):
    """A measured σ₁ that a theory of 4 (1 + size) exceeds by size ± error."""
    return {"sigma1": 4, "sigma1_err": 4 * error / (1 + size)}


# For a word of each claim: the cells that deviate by d ± e. Each is its parameters, its columns and its datasets.
CASES = [
    ("account for the variance", lambda d, e: [({}, {"crowd_ratio": 1 + d, "crowd_ratio_err": e}, {})]),
    ("noise ε_K", lambda d, e: [({}, {"steady_crowd_ratio": 1 - d, "steady_crowd_ratio_err": e}, {})]),
    ("One Ω stands", lambda d, e: [({}, {"mean_crowd_ratio": 1 - d, "mean_crowd_ratio_err": e}, {})]),
    ("2P clusters", lambda d, e: [({}, *profile([6, 4], 5 * e / ROOT_2)),
                                  ({"space": "fss"}, *profile([6 + 5 * d, 4 - 5 * d], 5 * e / ROOT_2))]),
    ("lies between", lambda d, e: [({}, sigma1(d, e) | {"sigma1_flat_f": 4 * (1 + d), "sigma1_delta_f": 9}, {})]),
    ("lies between", lambda d, e: [({}, sigma1(-d, e) | {"sigma1_flat_f": 1, "sigma1_delta_f": 4 * (1 - d)}, {})]),
    ("follows Eq. 34", lambda d, e: [({"m": 7}, sigma1(d, e) | {"sigma1_high_m": 4 * (1 + d)}, {})]),
    ("follow Eq. 23", lambda d, e: [({}, RANKED, ranks("n_granular", d, e, 8))]),
    ("The better", lambda d, e: [({}, RANKED, ranks("n_k", d, e, 8))]),
    ("The better", lambda d, e: [({"m": 8}, RANKED, ranks("n_k", d, e, 512))]),
    ("least popular", lambda d, e: [({}, RANKED, {"f": [[0] + [d / 6] * 6 + [1 - d]], "f_err": [[1] * 7 + [e]]})]),
    ("f is flat", lambda d, e: [({"m": 8}, RANKED, shelf(d, e))]),
    ("Eq. 30 with", lambda d, e: [({}, sigma1(d, e / ROOT_2) | {"sigma1_partner": 4 * (1 + d),
                                                                "sigma1_partner_err": 4 * e / ROOT_2}, {})]),
    ("Eq. 40 gives", lambda d, e: [({}, sigma1(-d, e) | {"sigma1_analytic": 4 * (1 - d)}, {})]),
    ("reduced space", lambda d, e: [({}, sigma1(d, e / ROOT_2), {}),
                                    ({"space": "fss"}, {"sigma1": 4 * (1 + d), "sigma1_err": 4 * e / ROOT_2}, {})]),
    ("self-averages", lambda d, e: [({"disorder_seed": 1}, {"sigma1": 4, "sigma1_spread": 4 * d,
                                                            "sigma1_spread_err": 4 * e}, {})]),
    ("2qθ", lambda d, e: [({"theta": 0.5, "thermal_fraction": 0.5}, sigma1(d, e / ROOT_2), {}),
                          ({}, {"sigma1": 8 * (1 + d), "sigma1_err": 8 * e / ROOT_2, "sigma1_analytic": 1}, {})]),
    ("gives H/N", lambda d, e: [({}, {"h_over_n_unbiased": 2, "h_over_n_unbiased_err": 2 * e / (1 + d),
                                      "h_over_n_replica": 2 * (1 + d)}, {})]),
    ("gives σ²", lambda d, e: [({}, {"sigma2_over_n": 2, "sigma2_over_n_err": 2 * e / (1 + d),
                                     "sigma2_over_n_replica": 2 * (1 + d)}, {})])]
EACH_CASE = pytest.mark.parametrize("word, case", CASES, ids=[word for word, _ in CASES])


def judged(word, described, runs=100, **shared):
    with h5py.File("cells", "w", driver="core", backing_store=False) as file:
        cells = []
        for index, (parameters, columns, datasets) in enumerate(described):
            group = file.create_group(str(index))
            group.attrs.update(BASIC | parameters | shared)
            group.update(datasets)
            row = defaultdict(lambda: math.nan, {"runs": runs, "recorded_runs": runs} | columns)
            cells.append(AnalysisCell(str(index), group, row))
        (claim,) = [claim for claim in claims.claims(cells) if word in claim.statement]
        return list(claims.findings(claim, cells).values())


def test_every_claim_has_a_case():
    assert all(any(word in claim.statement for word, _ in CASES) for claim in claims.claims([]))


# The 95% interval reaches 1.98 errors with 100 runs, and 4.30 with 3.
@EACH_CASE
@pytest.mark.parametrize("size, error, runs, verdict", [
    (0.06, 0.02, 100, "holds"), (0.061, 0.02, 100, "undecided"), (0.139, 0.02, 100, "undecided"),
    (0.14, 0.02, 100, "fails"), (0.06, 0.01, 3, "undecided"), (0.144, 0.01, 3, "fails"),
    (0.5, 1e-16, 3, "undecided"), (0.5, 0, 100, "fails"),
    (0.01, math.nan, 1, "undecided"), (0.5, math.nan, 1, "undecided")])
def test_a_claim_is_judged_with_its_error(word, case, size, error, runs, verdict):
    (finding,) = judged(word, case(size, error), runs)
    assert np.abs(finding.deviation) == pytest.approx([size, error], nan_ok=True)
    assert finding.verdict == verdict


@EACH_CASE
@pytest.mark.parametrize("fixed", [{"disorder_seed": 3}, {"rules": "N=101 omega=00ff"}], ids=["seed", "table"])
def test_a_fixed_omega_tests_only_what_is_claimed_of_each_omega(word, case, fixed):
    of_each_omega = ("account for the variance", "noise ε_K", "self-averages")
    assert len(judged(word, case(0.3, 0.01), **fixed)) == (word in of_each_omega)


@pytest.mark.parametrize("word, inside, outside", [("lies between", 4, 5), ("follows Eq. 34", 7, 6), ("2qθ", 4, 5),
                                                   ("least popular", 2, 3), ("f is flat", 8, 6)])
def test_a_claim_is_judged_only_at_the_memories_that_it_is_made_for(word, inside, outside):
    cells = dict(CASES)[word](0.3, 0.01)
    assert judged(word, cells, m=inside) and not judged(word, cells, m=outside)


def test_a_wide_error_that_stays_between_the_limits_holds():
    cell = {"sigma1": 4, "sigma1_err": 0.4, "sigma1_flat_f": 3, "sigma1_delta_f": 5}
    assert judged("lies between", [({}, cell, {})])[0].verdict == "holds"
    assert judged("lies between", [({}, cell | {"sigma1_flat_f": 3.9}, {})])[0].verdict == "undecided"


def test_students_limits_are_those_of_the_tables():
    for chance, runs, limit in ((0.05, 2, 12.706), (0.05, 3, 4.303), (0.05, 10, 2.262), (0.01, 31, 2.750),
                                (0.001, 6, 6.869), (0.05, 1e9, 1.960)):
        assert evidence.critical_t(chance, runs) == pytest.approx(limit, abs=1e-3)


def test_the_report_counts_the_verdicts_of_real_runs():
    run("mg_ensemble -m 1:8 -s 2 --runs 12 --record-runs 0 --steps 2000")
    run("mg_analyze results.h5")
    analysis = Analysis("analysis.h5")
    counts = defaultdict(int)
    for cell in analysis.values():
        ratio = cell.value("sigma1_analytic") / cell["run_sigma1"].mean()
        doubt = 2.201 * ratio * cell["run_sigma1"].std(ddof=1) / math.sqrt(12) / cell["run_sigma1"].mean()
        size = abs(ratio - 1)
        counts["holds" if size + doubt <= 0.1 else "fails" if size - doubt > 0.1 else "undecided"] += 1
    row = re.search("Eq. 40 gives.*?</tr>", report(analysis, {}, {}))[0]
    assert {verdict: int(count) for verdict, count in re.findall(r"<b>(\w+) in (\d+)", row)} == counts
    assert len(counts) == 3


@pytest.mark.parametrize("job, lowest", [
    ("-m 2:9 -s 2 --runs 64", [6]), ("-m 2:9 -s 2 --runs 1", []), ("-m 1:5 -s 2 --runs 64", []),
    ("-m 2:9 -s 2 --runs 64 --disorder-seed 1", []), ("--game evolutionary -m 1:8 --runs 32", []),
    ("-N 61:95:2 -m 2:9 -s 2 --runs 16", None)])
def test_the_table_and_the_report_mark_the_same_minima(job, lowest):
    run(f"mg_ensemble {job} --transient 1000 --steps 1000 --record-runs 0")
    marked = re.findall(r"^ *(\d+) +(\d+) .*<- (\w+)", run("mg_analyze results.h5"), re.MULTILINE)
    page = report(Analysis("analysis.h5"), {}, {})
    listed = [(n, m, "lowest" if "or" in memories else "minimum")
              for n, memories in re.findall(r"<tr><td>N = (\d+),.*?</td><td>(.*?)</td>", page)
              for m in memories.split(" or ")]
    assert marked == listed
    if lowest is None:  # between these N the minimum moves from m = 5 to 6
        assert {word for *_, word in marked} == {"minimum", "lowest"}
    else:
        assert [int(m) for _, m, _ in marked] == lowest and ("support no minimum" in page) == (not lowest)


def test_the_released_analysis_plots_without_the_theory_that_it_misapplied():
    run(f"mg_plot {ROOT}/tests/fixtures/analysis1.h5 --format png")
    cells, page = Analysis(ROOT / "tests/fixtures/analysis1.h5").values(), Path("figures/report.html").read_text()
    untested = page.partition("Not tested by these cells")[2].partition("</details>")[0]
    assert any(cell.has("h_over_n_replica") for cell in cells) and "replica" in untested
    assert any(cell.has("sigma1_partner") for cell in cells) and "<code>partner_theory</code> needs" in page
    assert Path("figures/popularity.png").exists()
