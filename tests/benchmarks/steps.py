"""The tables of what one step costs beside the baseline. A figure that two tables show is measured once."""
from dataclasses import dataclass
from functools import cache

from printing import heading, row
from timing import STEPS, Programs, Shape, Timed

USUAL: Shape = (101, 6, 2)
SHAPES = ([(101, m, 2) for m in (2, 3, 4, 6, 8, 10)] + [(1001, 8, 2), (10001, 8, 2)]
          + [(101, 6, s) for s in range(3, 9)])
NEIGHBOURS = [(100, 6, 2), (65, 5, 2), (129, 7, 2), (301, 7, 2), (1025, 9, 2)]
TEMPERATURES = [f"--temperature {temperature}" for temperature in (1, 10, 100, 1000)]
VARIANTS = ["--theta 0.2", *TEMPERATURES, "--theta 0.5 --thermal-fraction 0.5", "--alloy-memory 3 --alloy-agents 30",
            "--horizon 100", "--threshold 0", "--horizon 100 --threshold 4", "--payoff linear", "--initial-bias 20",
            "--disorder-seed 1", "--history random", "--game evolutionary"]
# Each with its target, in times the speed of the baseline.
GAMES = {"--resource 55": 60, "--producers 30": 60, "--histories 50": 60, "--majority-fraction 0.25": 15,
         "--payoff dollar": 15, "--payoff linear --impact 0.25": 15, "--threshold 0 --cost 0.1": 15,
         "--link-probability 0.02": 5, "--link-probability 0.02 --sharing advice": 5}


@dataclass
class Step:
    """Nanoseconds for a step of ours, and for one of the baseline that took turns with it."""
    ours: float
    baseline: float

    @property
    def gain(self) -> float:
        return self.baseline / self.ours

    @property
    def cost(self) -> float:
        return self.ours / self.baseline

    def __str__(self) -> str:
        return f"{self.ours:.1f} ns, {self.gain:.1f}×"


def options_for(shape: Shape, variant: str, simd: str) -> str:
    agents, memory, strategies = shape
    return " ".join([f"-N {agents}", "" if "--histories" in variant else f"-m {memory}",
                     "" if "evolutionary" in variant else f"-s {strategies}", variant, f"--simd {simd}"])


_played: dict[str, Step] = {}


def played(programs: Programs, shape: Shape, *variants: str) -> list[Step]:
    """For each instruction set, and within that for each variant."""
    ways = [options_for(shape, variant, simd) for simd in programs.simds for variant in variants]
    if not all(way in _played for way in ways):
        baseline, *ours = programs.nanoseconds_a_step(
            programs.baseline(shape), *(programs.filled(f"{way} --record-runs 0") for way in ways))
        _played.update((way, Step(each, baseline)) for way, each in zip(ways, ours))
    return [_played[way] for way in ways]


@cache
def recorded(programs: Programs, memory: int, simd: str) -> tuple[Step, Step]:
    """Making a recorded step, and analysing it."""
    shape, steps = (101, memory, 2), 1000
    job = programs.filled(options_for(shape, f"--transient 0 --steps {steps} --record-runs all", simd), steps)
    baseline, making, analysing = programs.nanoseconds_a_step(
        programs.baseline(shape), job, Timed(programs.analyze(), job.steps, programs.analyze_start))
    return Step(making, baseline), Step(analysing, baseline)


@cache
def cost_of_a_million(programs: Programs, space: str, simd: str) -> float:
    """An agent-step at N = 10^6 over one at N = 10,001."""
    small, large = programs.nanoseconds_a_step(*(
        programs.with_runs(options_for((agents, 10, 2), f"--space {space} --record-runs 0", simd), runs, STEPS * agents)
        for agents, runs in ((10_001, 64), (10 ** 6, 1))))
    return large / small


def basic(programs: Programs) -> None:
    """the basic game at many N, m and s, in both spaces"""
    heading("N", "m", "s", "baseline", *(f"{simd}, {space}" for simd in programs.simds for space in ("rss", "fss")))
    for shape in SHAPES + NEIGHBOURS:
        steps = played(programs, shape, "--space rss", "--space fss")
        row(*shape, f"{steps[0].baseline:.0f} ns", *steps)


def against_the_basic_game(programs: Programs, options: list[str]) -> None:
    heading("N = 101, m = 6, s = 2", "baseline", *programs.simds)
    for variant in options:
        steps = played(programs, USUAL, variant)
        row(f"`{variant}`", f"{steps[0].baseline:.0f} ns", *steps)


def variants(programs: Programs) -> None:
    """the variants of the Minority Game"""
    against_the_basic_game(programs, VARIANTS)


def games(programs: Programs) -> None:
    """networks and other winning rules"""
    against_the_basic_game(programs, ["--space rss", *GAMES])


def recording(programs: Programs) -> None:
    """a recorded step and its analysis, by m"""
    heading("m", "baseline", "a recorded step", "in baseline steps", "mg_analyze", "in baseline steps")
    for memory in (2, 4, 6, 8, 10):
        steps = recorded(programs, memory, programs.simds[0])
        row(memory, f"{steps[0].baseline:.0f} ns",
            *(text for step in steps for text in (f"{step.ours:.0f} ns", f"{step.cost:.2f}")))
