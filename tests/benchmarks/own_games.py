"""The tables of what a step of an own game costs beside the baseline."""
import shlex
from dataclasses import replace

from printing import heading, row
from steps import Step
from targets import verdict
from timing import ROOT, Programs, Timed

# Each game of own_rules.hpp, with its target at s = 2 in times the speed of the baseline. At s = 4 the target is 1.
HOOKS = {"observable": ("an observable, and no rule", 20), "winner": ("`winner`", 2),
         "next_history": ("`next_history`", 2), "rescore": ("`rescore`", 2), "action": ("`action`", 1.5),
         "rescore_held": ("`rescore_held`", 1.5), "shortlist": ("`shortlist`, by the scores", 1),
         "random_shortlist": ("`shortlist`, by a random draw for each agent", 1),
         "new_shortlist": ("`shortlist`, which rewrites every list", 1), "after_step": ("`after_step`", None)}

GAMES = ROOT / "docs/example/games"
# Each game of the gallery, with the options that it needs besides the usual N, m and s.
GALLERY = {"batch": "", "choices": "", "cohorts": "--cohorts {folder}/groups.txt", "darwin": "",
           "driven": "--prices {games}/driven_walk.txt", "local": "", "logit": "", "wealth": ""}


def timed(programs: Programs, program: list[str], options: str, first_runs: int = 32) -> Timed:
    """With enough runs to fill a try. The self-check is left out, as a cost of the job and not of its steps."""
    runs = first_runs
    while True:
        stock = programs.with_runs(f"{options} --record-runs 0 --skip-self-check", runs)
        job = replace(stock, command=program + stock.command[1:])
        job.try_once()
        if job.seconds > 0.6 * programs.effort.seconds:
            return job
        runs = first_runs * int(runs / first_runs * min(programs.effort.seconds / job.seconds, 16) + 1)


def step_of(programs: Programs, job: Timed, strategies: int) -> Step:
    baseline, ours = programs.nanoseconds_a_step(programs.baseline((101, 6, strategies)), job)
    return Step(ours, baseline)


def own(programs: Programs) -> None:
    """own games, by the hook that they override"""
    heading("own game, at N = 101, m = 6", "target at s = 2", "s = 2", "s = 4, where the target is 1×")
    for hook, (label, target) in HOOKS.items():
        cells = []
        for strategies, least in ((2, target), (4, target and 1)):
            job = timed(programs, [f"{programs.build}/tests/own_game_benchmark", hook], f"-N 101 -m 6 -s {strategies}",
                        32 if hook == "observable" else 4)
            step = step_of(programs, job, strategies)
            cells.append(f"{step}, {verdict(step.gain >= least)}" if least else str(step))
        row(label, f"{target:g}×" if target else "", *cells)


def gallery(programs: Programs) -> None:
    """the games of the gallery"""
    heading("game of the gallery, at N = 101, m = 6, s = 2", "a step")
    (programs.folder / "groups.txt").write_text("50 6 2\n")
    for game, options in GALLERY.items():
        extra = options.format(folder=shlex.quote(str(programs.folder)), games=shlex.quote(str(GAMES)))
        job = timed(programs, [f"{programs.build}/tests/games/{game}"], f"-N 101 -m 6 -s 2 {extra}", 1)
        row(f"`{game}`", step_of(programs, job, 2))
