"""Parameters of an own game that are words or files."""
import signal
from pathlib import Path

import h5py
import mg_ensemble as mg
import pytest
from programs import BUILD, assert_same_datasets, finish, run, running, saved_bytes, table, wait_until

PROGRAM = f"{BUILD}/tests/own_games"
JOB = f"{PROGRAM} -N 11 -m 2 -s 2 --transient 10 --steps 50 --runs 3"
CALM, WILD = b"# caf\xe9 \\ \r\nClose\r\n100\r\n101.5 ", b"100\n\n250\n"


@pytest.fixture(autouse=True)
def reader(monkeypatch, programs_of_this_build):
    monkeypatch.setenv("READER", "1")
    Path("calm.csv").write_bytes(CALM)
    Path("wild.csv").write_bytes(WILD)


def seeds(path):
    with h5py.File(path) as file:
        return {(cell.attrs["side"], cell.attrs["prices"]): cell["seed"][0] for cell in file["cells"].values()}


def store_job(results, job_file):
    with h5py.File(results) as file:
        Path(job_file).write_text(file.attrs["job"])


def test_words_and_files_are_swept_sent_to_the_ranks_and_shown():
    run(f"{JOB} --prices calm.csv,wild.csv --side short,long", ranks=2)
    results = mg.Results("results.h5")
    cell = results["N11_m2_s2_side-Short_prices-calm.csv"]
    assert cell["last_price"].tolist() == [-101.5] * 3 and cell["bytes"].tolist() == [len(CALM)] * 3
    assert results.where(side="long", prices="wild.csv")[0]["last_price"][0] == 250
    assert len(set(seeds("results.h5").values())) == 4
    assert {file.attrs["file_name"]: file[()].tobytes() for file in results.file["input_files"].values()} == {
        "calm.csv": CALM, "wild.csv": WILD}

    assert "wild.csv" in run("mg_analyze results.h5 --csv .")
    assert {(row["side"], row["prices"], float(row["last_price"])) for row in table("volatility.csv")} == {
        ("long", "calm.csv", 101.5), ("long", "wild.csv", 250), ("Short", "calm.csv", -101.5),
        ("Short", "wild.csv", -250)}
    assert len(mg.Analysis("analysis.h5").where(prices="calm.csv")) == 2


def test_the_content_is_the_identity_and_the_name_is_not():
    run(f"{JOB} --prices calm.csv -o first.h5")
    Path("calm.csv").rename("größe, alt.csv")
    run(f"{JOB} --prices 'größe, alt.csv' -o renamed.h5")
    assert list(seeds("first.h5").values()) == list(seeds("renamed.h5").values())

    Path("calm.csv").write_bytes(WILD)
    assert "prices: calm.csv (content " in run(f"{JOB} --prices calm.csv -o first.h5", code=2)
    run(f"{JOB} --prices calm.csv -o second.h5")
    run("mg_analyze first.h5 second.h5 --csv .")
    rows = table("volatility.csv")
    assert sorted(float(row["last_price"]) for row in rows) == [101.5, 250]
    assert len({row["prices"] for row in rows}) == 2 and all(row["prices"].startswith("calm.csv@") for row in rows)

    run(f"""{JOB} --prices '"größe, alt.csv", wild.csv' -o first.h5""")
    assert set(seeds("first.h5")) == {("long", "größe_ alt.csv"), ("long", "wild.csv")}
    assert len(mg.analyze("first.h5").where(prices="größe_ alt.csv")) == 1


def test_a_stored_job_resumes_runs_again_and_replays_without_its_files():
    job = f"{JOB.replace('--runs 3', '--runs 6000')} --prices calm.csv,wild.csv --record-runs 1"
    run(f"{job} -o whole.h5")
    with running(f"{job} --checkpoint-every 0.001") as process:
        wait_until(lambda: saved_bytes() or process.poll() is not None)
        process.send_signal(signal.SIGUSR1)
        finish(process, code=None)
    Path("calm.csv").unlink()
    Path("wild.csv").write_text("7\n")
    assert "12000" in run(f"{PROGRAM} --status")
    store_job("results.h5", "again.ini")
    run(f"{PROGRAM} --config again.ini")
    assert_same_datasets("results.h5", "whole.h5")

    replay = f"{PROGRAM} --replay 5 --from results.h5 --cell N11_m2_s2_prices-wild.csv"
    assert "every column is the stored one" in run(replay)
    store_job("replay.h5", "replay.ini")
    run(f"{PROGRAM} --config replay.ini -o replayed.h5")
    assert seeds("replayed.h5") == seeds("replay.h5")


def test_a_job_file_finds_its_files_beside_it():
    for folder, content in (("jobs/a", CALM), ("jobs/b", WILD)):
        Path(folder).mkdir(parents=True)
        Path(folder, "p.csv").write_bytes(content)
    Path("jobs/job.ini").write_text('prices = "a/p.csv", b/p.csv  # two markets\nside = SHORT\n')
    run(f"{JOB} --config jobs/job.ini")
    assert set(seeds("results.h5")) == {("Short", "a/p.csv"), ("Short", "b/p.csv")}
    assert len(mg.Results("results.h5").where(prices="a/p.csv")) == 1


def test_a_large_grid_keeps_its_files_apart():
    run(f"{PROGRAM} -N 1:300 -m 1 -s 1 --transient 0 --steps 4 --runs 1 --record-runs 0 --prices calm.csv,wild.csv "
        "--side long,short")
    results = mg.Results("results.h5")
    assert "grid" in results.file and results.where(N=7, side="Short", prices="wild.csv")[0]["last_price"][0] == -250
    run("mg_analyze results.h5 --csv . -q")
    assert {(row["prices"], abs(float(row["last_price"]))) for row in table("volatility.csv")} == {
        ("calm.csv", 101.5), ("wild.csv", 250)}


def test_bad_words_and_files_are_refused_with_the_cause():
    Path("empty.csv").touch()
    Path("gap.csv").write_text("1\nNA\n")
    for options, cause in {"": "needs --prices FILE", "--prices none.csv": "cannot read none.csv",
                           "--prices empty.csv": "empty.csv is empty",
                           "--prices gap.csv -o gap.h5": "gap.csv:2: 'NA' is not a finite number",
                           "--prices calm.csv --side flat": "'flat' is not one of long, Short"}.items():
        assert cause in run(f"{JOB} {options}", code=2)
    assert "--side long|Short" in run(f"{PROGRAM} --help")
