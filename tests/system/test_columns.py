"""Every column of the three tables, with its error, against a literal computation from the results."""
import itertools
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from mg_ensemble.plot.evidence import critical_t
from programs import run, table

NAN = math.nan
BRIEF = "--runs 7 --record-runs 4 --transient 100 --steps 200 --record-steps 25"
# Each job, and the theories that describe it. n_K is dense at m = 2, and sparse at m = 8.
JOBS = {"-N 21 -m 2 -s 2,3": {"closed", "Eq. 30"},
        "-N 21 -m 8 -s 3 --history random --disorder-seed 4": {"closed", "Eq. 30"},
        "-N 21 -m 2,8 -s 2 --samples 5": {"closed", "Eq. 30"},
        "-N 21 -m 4 -s 2 --space fss --samples 2": {"closed"},
        "-N 21 -m 4 -s 2 --payoff linear --history random --space fss": {"replica"},
        "-N 21 -m 4 -s 2 --payoff linear --history random": set(),
        "-N 5 -m 2 --omega omega.csv": set(),
        "-N 21 -m 3 -s 2 --threshold 0 --horizon 10": set(),
        "-N 21 -m 3 -s 2 --alloy-memory 2 --alloy-agents 8": set(),
        "-N 21 -m 3 -s 2 --link-probability 0.1": {"network"},
        "-N 21 -m 3 -s 2 --link-probability 0.1 --sharing advice --resource 12": set(),
        "-N 21 --histories 23 -s 2 --payoff linear": {"replica"},
        "-N 21 -m 3 --game evolutionary": set()}


def mean(by_run):
    return by_run.mean(axis=0), by_run.std(axis=0, ddof=1) / math.sqrt(len(by_run))


def jackknife(function, *by_run):
    runs = len(by_run[0])
    replicas = [function(*(np.delete(each, run, axis=0) for each in by_run)) for run in range(runs)]
    return function(*by_run), np.std(replicas) * math.sqrt(runs - 1)


def flat_crowds(cell):
    """Eq. 23 in exact fractions, and in whole agents."""
    ranks = 2 << cell.m
    p, own = Fraction(cell.parameters["link_probability"]), [Fraction(k, ranks) ** cell.s for k in range(ranks, -1, -1)]
    below = [each * (1 - p + p * each) ** (cell.N - 1) for each in own]
    flat = [cell.N * (below[k] - below[k + 1]) for k in range(ranks)]
    whole = []
    for crowd in flat:
        whole.append(min(max(math.floor(crowd + Fraction(1, 2)), 1), cell.N - sum(whole)))
    return np.array(flat, float), np.array(whole) + (np.arange(ranks) < cell.N - sum(whole))


def closed_forms(cell):
    (n, whole), ranks = flat_crowds(cell), 2 << cell.m
    crowds, p = whole[whole > 0], min(1, cell.N / ranks)
    half = len(crowds) // 2
    upper, lower = crowds[:half], crowds[::-1][:half]
    eq_40 = ((upper - p * lower) ** 2 + ((1 - p) * lower) ** 2).sum() + len(crowds) % 2 * crowds[half] ** 2
    return {"sigma1_delta_f": math.sqrt(((n - n[::-1]) ** 2).sum() / 8),
            "sigma1_flat_f": math.sqrt((np.subtract.outer(n, n) ** 2).sum() / ranks / 8),
            "sigma1_high_m": math.sqrt(cell.N * (1 - cell.N / ranks)) / 2 if ranks > cell.N else NAN,
            "sigma1_analytic": math.sqrt(eq_40) / 2}


def replica(alpha):
    z = 1
    for _ in range(200):
        e = math.erf(z / math.sqrt(2))
        q = 1 - math.sqrt(2 / math.pi) * math.exp(-z * z / 2) / z - (1 - 1 / z ** 2) * e
        z = math.sqrt(alpha / (1 + q))
    h = (1 + q) / 2 * (1 - e / alpha) ** 2
    return {"sigma2_over_n_replica": h + (1 - q) / 2, "h_over_n_replica": h, "frozen_replica": 1 - e}


def partner_matrix(n_k):
    """Of one step. A strategy is equally likely to get each rank of its class, but two never share a rank."""
    f, n_q = np.zeros((len(n_k), len(n_k))), np.sort(n_k)[::-1]
    for (own, partner), count in zip(*np.unique(np.column_stack([n_k, n_k[::-1]]), axis=0, return_counts=True)):
        places = np.outer(n_q == own, n_q == partner) & ~np.eye(len(n_k), dtype=bool)
        f[places] += count / places.sum()
    return f


def mean_product(by_item):
    """The mean of ¼ Σ_K d_K d'_K over all pairs of different items."""
    return np.mean([one @ other / 4 for one, other in itertools.permutations(by_item, 2)])


def ladder_columns(n_k, sampled):
    d = (n_k - n_k[..., ::-1])[..., :n_k.shape[2] // 2]
    crowd, half = (d ** 2).sum(axis=2).mean(axis=1) / 4, d.shape[1] // 2
    steady = np.array([mean_product(run if sampled else [run[:half].mean(axis=0), run[half:].mean(axis=0)])
                       for run in d])
    return net_crowd_columns(d) | {
        "steady_crowd_variance": mean(steady), "mean_crowd_variance": jackknife(mean_product, d.mean(axis=1)),
        "steady_crowd_ratio": jackknife(lambda top, bottom: top.mean() / bottom.mean(), steady, crowd),
        "mean_crowd_ratio": jackknife(lambda top, bottom: mean_product(top) / bottom.mean(), d.mean(axis=1), steady)}


def net_crowd_columns(d):
    return {"net_crowd_variance": mean((d ** 2).sum(axis=2).mean(axis=1) / 4),
            "largest_net_crowd": mean(np.abs(d).max(axis=2).mean(axis=1))}


def sign_predictability(cell):
    by_run = []
    for signs, history in zip(np.sign(cell["recorded/attendance"]), cell["recorded/history"]):
        early = np.arange(len(signs)) < len(signs) // 2
        in_both = [history == seen for seen in set(history[early]) & set(history[~early])]
        if in_both:
            by_run.append(np.average([signs[at & early].mean() * signs[at & ~early].mean() for at in in_both],
                                     weights=[at.sum() / (1 - 2.0 ** (1 - at.sum())) for at in in_both]))
    return mean(np.array(by_run)) if len(by_run) > 1 else (by_run[0] if by_run else NAN, NAN)


def expected_columns(cell, theories, cells):
    """A value, or a value and its error, for each column of the three tables."""
    def optional(name):
        return mean(cell[name]) if name in cell else (NAN, NAN)

    def kurtosis(series):
        return ((series - series.mean()) ** 4).mean() / series.var() ** 2 - 3

    attendance = cell["recorded/attendance"].astype(float)
    variance, ranks = cell["variance"][:len(attendance)], 2 << cell.m
    crowd = partner = np.full(len(attendance), NAN)
    by_rank, by_pair = {}, {}
    crowd_columns = dict.fromkeys(("steady_crowd_variance", "mean_crowd_variance", "steady_crowd_ratio",
                                   "mean_crowd_ratio", "net_crowd_variance", "largest_net_crowd"), (NAN, NAN))
    if "sampled/net_crowds" in cell:
        crowd_columns |= net_crowd_columns(cell["sampled/net_crowds"])
    sampled = "sampled/occupancy" in cell
    its_variance, its_a = (cell["variance"], cell["sampled/attendance"]) if sampled else (variance, attendance)
    drift = mean(cell["variance_second_half"] - cell["variance_first_half"])
    if "recorded/occupancy" in cell:
        n_k = np.array([cell.sampled_occupancy(run) for run in cell["run"]] if sampled else
                       [cell.occupancy(run) for run in cell["recorded/run"]])
        crowd_columns = ladder_columns(n_k, sampled)
        n_q, (flat, whole) = np.sort(n_k)[..., ::-1], flat_crowds(cell)
        f, n_partner = np.zeros((len(n_k), ranks, ranks)), np.zeros((len(n_k), ranks))
        for index, step in np.ndindex(n_k.shape[:2]):
            now = partner_matrix(n_k[index, step]) / n_k.shape[1]
            f[index] += now
            n_partner[index] += now @ n_q[index, step]
        crowd = ((n_k - n_k[..., ::-1]) ** 2).sum(axis=2).mean(axis=1) / 8
        if "Eq. 30" in theories:
            partner = (np.subtract.outer(whole, whole) ** 2 * f).sum(axis=(1, 2)) / 8
        known, rank = 1 if "closed" in theories else NAN, np.arange(1, ranks + 1)
        by_rank = {"rank": rank, "n_k": mean(n_k.mean(axis=1)), "n_q": mean(n_q.mean(axis=1)),
                   "n_flat": flat * (1 if "network" in theories else known),
                   "n_granular": known * whole, "n_partner": mean(n_partner)}
        by_pair = {"q": np.repeat(rank, ranks), "q_partner": np.tile(rank, ranks), "f": mean(f.reshape(len(f), -1))}
    alpha = (cell.parameters["histories"] or 2 ** cell.m) / cell.N
    forms = ("delta_f", "flat_f", "high_m", "analytic")
    forms_known = forms if "closed" in theories else forms[:2] if "network" in theories else ()
    volatility = {
        "alpha": alpha, "runs": 7, "transient": 100, "steps": 200,
        "sigma1": mean(np.sqrt(cell["variance"]) / 2),
        "sigma2_over_n": mean(cell["variance"] / cell.N), "h_over_n": mean(cell["predictability"] / cell.N),
        **{name: optional(name) for name in ("frozen", "success_rate", "active_fraction", "success_rate_host",
                                             "success_rate_alloy")},
        "crowd_variance": mean(crowd), "partner_variance": mean(partner), "sigma1_coin": math.sqrt(cell.N) / 2,
        **{f"sigma1_{form}": closed_forms(cell)[f"sigma1_{form}"] if form in forms_known else NAN for form in forms},
        "best_success_rate": mean(cell["recorded/agent_success"].max(axis=1)),
        "active_fraction_replica": NAN,  # test_games.py has the cells that it describes
        **(replica(alpha) if "replica" in theories else dict.fromkeys(replica(1), NAN)),
        "recorded_runs": 4, "sigma1_recorded": jackknife(lambda each: np.sqrt(each.mean()) / 2, variance),
        "sigma1_crowd": jackknife(lambda each: np.sqrt(each.mean()), crowd),
        "sigma1_partner": jackknife(lambda each: np.sqrt(each.mean()), partner),
        "crowd_ratio": jackknife(lambda top, bottom: 4 * top.mean() / bottom.mean(), crowd, its_variance),
        "crowd_ratio_a2": jackknife(lambda top, bottom: 4 * top.mean() / bottom.mean(), crowd, its_a ** 2),
        "sigma1_spread": jackknife(lambda each: each.std(ddof=1), cell["sigma1"]),
        "variance_drift": drift, "drifting": (drifts := abs(drift[0]) > critical_t(0.002 / cells, 7) * drift[1]),
        "settled": 0 if drifts else NAN,
        "h_over_n_unbiased": mean(cell["predictability_unbiased"] / cell.N), "sampled_runs": 7 * ("sampled" in cell),
        "sigma1_sampled": jackknife(lambda each: np.sqrt(each.mean()) / 2, its_variance) if sampled else (NAN, NAN),
        "excess_kurtosis": jackknife(kurtosis, attendance), **crowd_columns,
        "sign_predictability": sign_predictability(cell),
        "at_minimum": 0}  # test_claims.py has curves that are long enough for one
    return {"volatility": volatility, "ranks": by_rank, "partners": by_pair}


def with_errors(columns):
    return {name + end: values for name, column in columns.items()
            for end, values in zip(("", "_err"), column if isinstance(column, tuple) else [column])}


@pytest.mark.parametrize("job", JOBS)
def test_every_column(job):
    Path("omega.csv").write_text("6,2\n3,5\n4,0\n0,7\n1,1\n")
    run(f"mg_ensemble {job} {BRIEF}")
    run("mg_analyze results.h5 --csv . --partner-rows all")
    analysis = Analysis("analysis.h5")
    for name, cell in Results("results.h5").items():
        for kind, columns in expected_columns(cell, JOBS[job], len(analysis)).items():
            rows = [row for row in table(f"{kind}.csv") if row["cell"] == name]
            expected = with_errors(columns)
            assert bool(rows) == bool(expected)
            assert not rows or set(rows[0]) == {"cell", "N", "m", "s", *expected}, "a column has no test"
            assert {(row["N"], row["m"], row["s"]) for row in rows} <= {(str(cell.N), str(cell.m), str(cell.s))}
            for column, values in expected.items():
                written = [float(row[column] or NAN) for row in rows]
                np.testing.assert_allclose(written, values, rtol=1e-9, atol=1e-12, err_msg=column)
                if kind == "volatility":
                    np.testing.assert_array_equal(analysis[name].value(column), written)
                elif not column.startswith("q"):
                    dataset = f"ranks/{column}" if kind == "ranks" else column
                    np.testing.assert_array_equal(analysis[name][dataset].ravel(), written)
