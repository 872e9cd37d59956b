"""mg_build and run(game_source=...): building an own game from one file, and the digest of its source."""
import os
import shutil
from pathlib import Path

import h5py
import mg_ensemble as mg
import pytest
from programs import BUILD, assert_same_datasets, run

JOB = "-N 11 -m 2 -s 2 --transient 10 --steps 100"
SOURCE = """
#include <mg/ensemble.hpp>

#include "local headers/discount.hpp"

struct Forgetting : mg::Rule {
  double rescore(double score, double payoff) const override { return discount * score + payoff; }
};

int main(int argc, char** argv) {
  return mg::run_ensemble(argc, argv, {.name = "forgetting", .rule = mg::rule_of<Forgetting>()});
}
"""


def write_game(discount="0.9", folder="."):
    Path(folder, "local headers").mkdir(parents=True, exist_ok=True)
    Path(folder, "local headers/discount.hpp").write_text(f"constexpr double discount = {discount};\n")
    Path(folder, "game.cpp").write_text(SOURCE)


def digest(arguments="game.cpp"):
    return run(f"mg_build --digest {arguments}").strip()


def test_the_digest_follows_the_contents_and_not_the_place(prefix):
    write_game()
    write_game(folder="else where")
    os.rename("else where/game.cpp", "else where/renamed.cpp")
    first = digest()
    assert first == digest("'else where/renamed.cpp'") == digest("game.cpp -- -g -lm")
    assert first == run(f"{prefix}/bin/mg_build --digest game.cpp").strip()
    digests = [first, digest("game.cpp -- -DA=1"), digest("game.cpp -- -D A=2")]
    write_game("0.8")
    digests.append(digest())
    Path("game.cpp").write_text(SOURCE.replace("+ payoff", "- payoff"))
    digests.append(digest())
    assert len(set(digests)) == 5


def test_an_edited_source_keeps_the_seeds_but_mixes_with_older_runs_only_when_declared_the_same(prefix):
    write_game()
    old = digest()
    assert f"Built ./game (source digest {old})" in run(f"{prefix}/bin/mg_build game.cpp")
    run(f"./game {JOB} --runs 4", ranks=2)
    run(f"./game {JOB} --runs 1e9 --time-limit 0.2 -o stopped.h5", code=75)
    run(f"./game {JOB} --runs 8 -o whole.h5")
    with h5py.File("results.h5") as file:
        assert old in file.attrs["declaration"]

    write_game("9.0 / 10")
    run("mg_build game.cpp -o edited")
    for job in ("--runs 8", "--runs 1e9 -o stopped.h5"):
        assert f"mg_build --plays-as {old}" in run(f"./edited {JOB} {job}", code=2)
    assert old in run("./edited --replay 1 --from results.h5", code=2)
    run(f"./edited {JOB} --runs 8 -o edited.h5")
    assert_same_datasets("edited.h5", "whole.h5")
    run(f"./edited {JOB} --first-run 4 --runs 4 -o shard.h5")
    assert "--ignore-source" in run("mg_analyze results.h5 shard.h5", code=2)
    run("mg_analyze results.h5 shard.h5 --ignore-source --csv pooled")
    run("mg_analyze whole.h5 --csv whole")
    assert Path("pooled/volatility.csv").read_text() == Path("whole/volatility.csv").read_text()
    run(f"mg_ensemble {JOB} --runs 4 -o built_in.h5")
    assert "different games" in run("mg_analyze results.h5 built_in.h5 --ignore-source", code=2)

    run(f"mg_build game.cpp -o edited --plays-as {old}")
    run(f"./edited {JOB} --runs 8")
    assert_same_datasets("results.h5", "whole.h5")


def test_python_builds_only_when_needed_and_shows_compiler_errors(programs_of_this_build, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").absolute()))
    job = {"game_source": "game.cpp", "N": 11, "m": 2, "s": 2, "transient": 10, "steps": 100, "quiet": True}
    write_game()
    mg.run(**job, runs=2)
    (program,) = Path("cache").glob("mg_ensemble/*/game")
    built = program.stat().st_mtime_ns
    Path("game.cpp").touch()
    assert mg.build_game("game.cpp") == program.absolute() and program.stat().st_mtime_ns == built

    write_game("no_such_name")
    with pytest.raises(mg.BuildError, match=r"discount\.hpp:1.*no_such_name"):
        mg.run(**job, runs=4)
    assert program.stat().st_mtime_ns == built
    with pytest.raises(mg.InputError, match="no source file"):
        mg.run(game_source="missing.cpp")
    with pytest.raises(mg.InputError, match="not both"):
        mg.run(**job, program="./game")
    with pytest.raises(mg.InputError, match="16 hexadecimal digits"):
        mg.run(**job, plays_as="yesterday")


def test_a_multiplication_and_an_addition_are_never_fused():
    """The product is 1 - 2^-60, which rounds to 1. Only a fused operation keeps the difference."""
    Path("fused.cpp").write_text("""
        int main() {
          volatile double a = 1 + 0x1p-30, b = 1 - 0x1p-30, c = -1;
          return a * b + c != 0;
        }""")
    has_fma = " fma " in Path("/proc/cpuinfo").read_text()
    run(f"mg_build fused.cpp -- {'-mfma' if has_fma else ''}")
    run("./fused")


@pytest.mark.parametrize("arguments, message", [
    ("", "name the C++ file"), ("missing.cpp", "cannot read"), ("game.cpp game.cpp", "second source"),
    ("game.cpp -o", "needs a value"), ("game.cpp -lm", "go after --"), ("game.cpp -- -ffast-math", "floating-point"),
    ("game.cpp -o game.cpp", "not a compiled program"), ("game.cpp -o 'local headers'", "is a folder"),
    ("game.cpp -o missing/game", "folder is missing"), ("game.cpp --compiler=missing", "no compiler"),
    ("job.ini", "not a C++ source")])
def test_bad_input_is_refused_and_no_file_is_harmed(arguments, message):
    write_game()
    Path("job.ini").write_text("m = 2\n")
    assert message in run(f"mg_build {arguments}", code=2)
    assert sorted(os.listdir()) == ["game.cpp", "job.ini", "local headers"] and Path("game.cpp").read_text() == SOURCE


def test_a_missing_header_is_reported_by_the_compiler():
    write_game()
    shutil.rmtree("local headers")
    assert "discount.hpp" in run(f"{BUILD}/bin/mg_build game.cpp", code=1)
