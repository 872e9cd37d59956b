"""The games of docs/example/games, each against a limit in which the answer is known, and across a restart."""
import shutil
import signal
import subprocess
from pathlib import Path

import mg_ensemble as mg
import numpy as np
import pytest
from programs import (BUILD, ROOT, assert_same_datasets, children_of, finish, run, saved_states, start, table,
                      wait_until)

GALLERY = ROOT / "docs/example/games"
GAMES = sorted(source.stem for source in GALLERY.glob("*.cpp"))
SHORT = "--transient 1000 --steps 1000 --runs 600 --record-runs 0"


def program(game):
    return game if game == "mg_ensemble" else BUILD / "tests/games" / game


def play(game, options):
    """Returns the only cell of the job."""
    name = f"job{len(list(Path().glob('job*.h5')))}.h5"
    run(f"{program(game)} {options} -o {name}")
    (cell,) = mg.Results(name).values()
    return cell


def error_of(values):
    return np.std(values, ddof=1) / np.sqrt(len(values))


def assert_same_mean(values, others):
    """Five standard errors, so that the many comparisons of this file do not fail by chance."""
    error = np.hypot(error_of(values), error_of(others))
    assert abs(np.mean(values) - np.mean(others)) < 5 * error
    assert error < 0.03 * abs(np.mean(others)), "the comparison is too loose to mean anything"


def basic_game(options):
    return play("mg_ensemble", f"--space fss {options} {SHORT}")


def test_the_gallery_is_complete_and_short():
    assert GAMES == sorted("cohorts batch darwin wealth local driven logit choices".split())
    for game in GAMES:
        assert len((GALLERY / f"{game}.cpp").read_text().splitlines()) <= 100, game
        assert "The self-check passed" in run(f"{program(game)} --config {GALLERY / game}.ini --self-check "
                                              "--transient 300 --steps 300")
    assert not list(Path().iterdir())


def test_two_cohorts_are_an_alloy():
    Path("groups.txt").write_text("20 2 2\n")
    cohorts = play("cohorts", f"-N 51 -m 5 -s 2 --cohorts groups.txt {SHORT}")
    alloy = basic_game("-N 51 -m 5 -s 2 --alloy-memory 2 --alloy-agents 20")
    assert_same_mean(cohorts["sigma2_over_n"], alloy["variance"] / 51)
    assert_same_mean(cohorts["success_rate"][:, 0], alloy["success_rate_alloy"])
    assert_same_mean(cohorts["success_rate"][:, 1], alloy["success_rate_host"])


def test_cohorts_who_toss_coins_have_a_variance_of_n():
    Path("groups.txt").write_text("30 0 0\n21 4 0\n")
    cell = play("cohorts", f"-N 51 -m 2 -s 2 --cohorts groups.txt {SHORT}")
    assert_same_mean(cell["sigma2_over_n"], [1 - 1 / 1000] * 2)  # the mean is taken from the same steps
    assert np.isnan(cell["success_rate"][:, 2]).all()


def test_the_batch_game_has_the_replica_solution_above_the_transition():
    replica = table(ROOT / "tests/reference/replica.csv")[0]
    assert replica["options"].startswith("--agents=256 --memory=8 --strategies=2 ")
    cell = play("batch", "-N 256 -m 8 -s 2 --transient 300 --steps 200 --runs 24")
    # The solution is for infinite N and time. At this size it is good to a few per cent.
    assert cell["h_over_n"].mean() == pytest.approx(float(replica["h_over_n_replica"]), rel=0.08)
    assert cell["frozen"].mean() == pytest.approx(float(replica["frozen_replica"]), rel=0.08)


def test_the_batch_game_remembers_its_start_below_the_transition():
    job = "-m 4 --alpha 0.05 -s 2 --transient 500 --steps 200 --runs 16"
    assert play("batch", f"{job} --lead 100")["sigma2_over_n"].mean() < 0.2
    assert play("batch", f"{job} --lead 0")["sigma2_over_n"].mean() > 5


def test_darwin_without_a_replacement_is_the_basic_game():
    game, basic = f"-N 51 -m 3 -s 2 --space fss {SHORT}", basic_game("-N 51 -m 3 -s 2")
    assert_same_mean(play("darwin", f"{game} --interval 5000")["variance"], basic["variance"])
    selected = play("darwin", "-N 51 -m 3 -s 2 --space fss --runs 16 --interval 20 --novelty 1")
    assert selected["variance"].mean() < 51 < basic["variance"].mean(), "selection should beat coin tosses"


def test_wealth_with_a_tiny_stake_is_the_basic_game():
    cell = play("wealth", f"-N 51 -m 3 -s 2 --stake 1e-9 {SHORT}")
    assert_same_mean(cell["sigma2_over_n"], basic_game("-N 51 -m 3 -s 2")["variance"] / 51)
    np.testing.assert_allclose(cell["effective_agents"], 51)


def test_one_neighbourhood_for_all_is_the_basic_game():
    cell, basic = play("local", f"-N 51 -m 4 -s 3 --neighbours 50 {SHORT}"), basic_game("-N 51 -m 4 -s 3")
    assert_same_mean(cell["sigma2_over_n"], basic["variance"] / 51)
    assert_same_mean(cell["success_rate"], basic["success_rate"])


def test_driven_agents_learn_a_cycle_and_not_a_random_walk():
    steps = 100_000
    np.savetxt("walk.txt", np.random.default_rng(1).choice([-1, 1], steps + 1).cumsum())
    game = "-N 21 -m 4 -s 4 --space fss --transient 0 --runs 8 --record-runs 1"
    walk = play("driven", f"{game} --prices walk.txt --steps {steps}")
    # Even if all agents of all runs acted as one, the rate would have the error of this many coins.
    assert walk["success_rate"].mean() == pytest.approx(0.5, abs=5 * 0.5 / np.sqrt(steps))
    np.testing.assert_array_equal(walk["recorded/winner"][0], np.diff(np.loadtxt("walk.txt"))[:1000])
    assert play("driven", f"{game} --prices {GALLERY}/driven_cycle.txt --steps 2000")["success_rate"].mean() > 0.65


def test_a_sharp_logit_choice_is_a_threshold():
    game = f"-N 64 -m 4 -s 1 --space fss --payoff linear --history random --producers 16 {SHORT}"
    logit = play("logit", f"{game} --gamma 1e6 --fee 0.123")
    threshold = play("mg_ensemble", f"{game} --threshold 0 --cost 0.123")
    for column in ("variance", "active_fraction"):
        assert_same_mean(logit[column], threshold[column])
    assert_same_mean(play("logit", f"{game} --gamma 0")["active_fraction"], [(16 + 48 / 2) / 64] * 2)


@pytest.mark.parametrize("strategies", [2, 4])
def test_two_choices_are_the_basic_game(strategies):
    game = f"-N 51 -m 3 -s {strategies}"
    cell, basic = play("choices", f"{game} --options 2 {SHORT}"), basic_game(game)
    assert_same_mean(cell["sigma2_over_n"], basic["variance"] / 51)
    assert_same_mean(cell["success_rate"], basic["success_rate"])


# Each with the steps that make a run last about a second, so that the signal finds it playing.
LONG_RUNS = {"cohorts": ("--cohorts cohorts.txt", 3e6), "batch": ("--lead 1", 5e5), "darwin": ("--interval 7", 3e6),
             "wealth": ("--stake 1e-5", 2e6), "local": ("--neighbours 4", 1e6), "logit": ("--gamma 0.1", 5e5),
             "driven": ("--prices driven_walk.txt", 2e7), "choices": ("--options 3", 3e6)}


def job_of(game):
    for data in GALLERY.glob("*.txt"):
        shutil.copy(data, ".")
    return f"{program(game)} -N 101 -m 4 -s 2 --runs 1 --transient 500 {LONG_RUNS[game][0]}"


@pytest.mark.parametrize("game", GAMES)
def test_a_game_stops_and_resumes_under_mpirun_to_the_same_bits(game):
    job = f"{job_of(game)} --steps {LONG_RUNS[game][1]:.0f}"
    process = start(f"{job} --checkpoint-every 0.01", ranks=2)
    wait_until(saved_states)
    subprocess.run(["kill", f"-{signal.SIGUSR1}", *map(str, children_of(process))], check=True)
    finish(process, code=75)
    assert saved_states()
    assert "resuming" in run(job, ranks=2)
    run(f"{job} -o whole.h5")
    assert_same_datasets("results.h5", "whole.h5")


@pytest.mark.parametrize("game", GAMES)
def test_a_game_gives_the_same_bits_without_vector_instructions(game):
    job = f"{job_of(game)} --steps 1000"
    run(job)
    run(f"{job} --simd plain -o plain.h5")
    assert_same_datasets("results.h5", "plain.h5")
