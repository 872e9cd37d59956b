"""The speed of each game of the gallery beside the baseline, which plays only the basic game."""
from dataclasses import replace

from printing import heading, row
from steps import USUAL, Step
from timing import ROOT, STEPS, Programs, Timed

GAMES = ROOT / "docs/example/games"
OPTIONS = {"cohorts": f"--cohorts {GAMES}/cohorts.txt", "batch": "", "darwin": "--space fss --interval 100",
           "wealth": "--stake 0.001", "local": "--neighbours 10", "driven": f"--prices {GAMES}/driven_walk.txt",
           "logit": "--gamma 0.01", "choices": "--options 3"}


def timed_game(programs: Programs, game: str) -> Timed:
    """A step of the batch game plays all P histories, and so counts as P steps."""
    agents, memory, strategies = USUAL
    histories = 2 ** memory if game == "batch" else 1
    steps = STEPS // histories
    job = programs.with_runs(f"-N {agents} -m {memory} -s {strategies} {OPTIONS[game]} --transient 0 --steps {steps} "
                             "--record-runs 0 --skip-self-check", programs.effort.runs(256), steps * histories)
    return replace(job, command=[f"{programs.build}/tests/games/{game}", *job.command[1:]])


def gallery(programs: Programs) -> None:
    """the games of the gallery"""
    heading("N = 101, m = 6, s = 2", "baseline", "the game")
    for game in OPTIONS:
        baseline, ours = programs.nanoseconds_a_step(programs.baseline(USUAL), timed_game(programs, game))
        row(f"`{game}`", f"{baseline:.0f} ns", Step(ours, baseline))
