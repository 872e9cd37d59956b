"""Means against tables from a literal simulator with explicit strategy tables and sorts."""
import math
from decimal import Decimal

import pytest
from programs import ROOT, run, table

SIGMAS = 4.5
ALLOWANCE = {"frozen": 0.004, "n_k1": 0.03, "n_q1": 0.03, "f_q1_last": 0.0005}  # rare events are far from normal
BASIC = table(ROOT / "tests/reference/basic.csv")
CHOSEN = BASIC[::2]  # nine memories for each s: an odd period, so the rows that one space skips the other has


def measure(options, runs, record_steps=None):
    recording = f"all --record-steps {record_steps}" if record_steps else "0"
    run(f"mg_ensemble {options} --runs {runs} --record-runs {recording}")
    run("mg_analyze results.h5 --csv .")
    (row,) = table("volatility.csv")
    for end in ("", "_err") if record_steps else ():
        top, last = table("ranks.csv")[0], table("partners.csv")[-1]
        row |= {"n_k1" + end: top["n_k" + end], "n_q1" + end: top["n_q" + end], "f_q1_last" + end: last["f" + end]}
    return row


def assert_agrees(measured, reference):
    names = [name for name in reference if reference.get(name + "_err")]
    assert names
    for name in names:
        own, theirs = float(measured[name + "_err"]), float(reference[name + "_err"])
        tolerance = SIGMAS * math.hypot(theirs, min(own, 3 * theirs)) + ALLOWANCE.get(name, 0)
        tolerance += 10.0 ** Decimal(reference[name]).adjusted() * 5e-5  # the tables are rounded to five digits
        assert float(measured[name]) == pytest.approx(float(reference[name]), abs=tolerance), name


def test_the_chosen_rows_see_every_memory_and_every_number_of_strategies_in_both_spaces():
    for names in (("space", "m"), ("space", "s"), ("m", "s")):
        assert {tuple(map(row.get, names)) for row in CHOSEN} == {tuple(map(row.get, names)) for row in BASIC}


@pytest.mark.parametrize("row", CHOSEN, ids="{0[space]}-{0[history]}-N{0[N]}-m{0[m]}-s{0[s]}".format)
def test_basic_game(row):
    options = "--space {space} --history {history} -N {N} -m {m} -s {s} --transient {transient} --steps {steps}"
    assert_agrees(measure(options.format(**row), row["runs"], row["crowd_variance"] and row["record_steps"]), row)


@pytest.mark.parametrize("row", table(ROOT / "tests/reference/variants.csv"), ids="{0[options]}".format)
def test_variant(row):
    options = row["options"]
    if "evolutionary" not in options:
        options += " --space fss" + ("" if "--strategies" in options else " -s 2")
    assert_agrees(measure(options, row["runs"]), row)


def with_defaults(options):
    return options + "".join(f" {option}={value}" for option, value in {"--strategies": 2, "--space": "fss"}.items()
                             if option not in options)


@pytest.mark.parametrize("row", table(ROOT / "tests/reference/games.csv"), ids="{0[options]}".format)
def test_game(row):
    recorded_steps = row["crowd_variance"] and row["record_steps"]
    assert_agrees(measure(with_defaults(row["options"]), row["runs"], recorded_steps), row)


@pytest.mark.parametrize("row", table(ROOT / "tests/reference/crowds.csv"), ids="{0[options]}".format)
def test_ladder_and_net_crowds(row):
    assert_agrees(measure(row["options"], row["runs"]), row)


@pytest.mark.parametrize("row", table(ROOT / "tests/reference/replica.csv"), ids="{0[options]}".format)
def test_large_n_solution(row):
    columns = measure(row["options"] + " --transient 0 --steps 4", 1)
    within = 1e-3 if int(columns["s"]) > 2 else 1e-4  # the table's own precision
    for name in row.keys() - {"options"}:
        assert float(columns[name] or "nan") == pytest.approx(float(row[name] or "nan"), abs=within, nan_ok=True), name
