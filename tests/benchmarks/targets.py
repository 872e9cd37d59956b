"""Each speed that the project aims at, beside its target."""
from jobs import PAPER, PAPER_CELLS
from printing import heading, row
from steps import GAMES, TEMPERATURES, USUAL, Step, cost_of_a_million, played, recorded
from timing import STEPS, Programs, Shape, Timed

# In baseline steps, by m.
RECORDING: dict[str, dict[int, float]] = {"a recorded step": {2: 2, 6: 3, 10: 6},
                                          "analysing that step": {2: 1.2, 6: 2.5, 10: 3}}


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**short**"


def cost_row(programs: Programs, work: str, most: float, costs: list[float]) -> None:
    row(work, f"≤ {most:g}", f"≤ {2 * most:g}",
        *(f"{cost:.2f}, {verdict(cost <= (most if simd == 'avx512' else 2 * most))}"
          for simd, cost in zip(programs.simds, costs)))


def steps_row(programs: Programs, work: str, least: float, steps: list[Step], halved: bool = True) -> None:
    with_avx2 = least / 2 if halved else least
    row(work, f"{least:g}×", f"{with_avx2:g}×",
        *(f"{step}, {verdict(step.gain >= (least if simd == 'avx512' else with_avx2))}"
          for simd, step in zip(programs.simds, steps)))


def gain_row(programs: Programs, work: str, shape: Shape, variant: str, least: float, halved: bool = True) -> None:
    steps_row(programs, work, least, played(programs, shape, variant), halved)


def paper_grid(programs: Programs, simd: str) -> Step:
    """The mean step of the paper's job, with its start, samples, recordings and merge, beside the usual baseline step.

    A job this long is timed only once, between tries of the baseline."""
    runs, baseline = 256, programs.baseline(USUAL)
    job = Timed(programs.ensemble(f"{PAPER} --runs {runs} --samples 32 --simd {simd}"), PAPER_CELLS * runs * STEPS)
    for timed in (baseline, baseline, job, baseline, baseline):
        timed.try_once()
    return Step(job.nanoseconds, baseline.nanoseconds)


def targets(programs: Programs) -> None:
    """each speed that the project aims at, beside its target"""
    heading("work, at N = 101, m = 6, s = 2 unless stated", "target with AVX-512", "without", *programs.simds)
    for part, (work, most) in enumerate(RECORDING.items()):
        for memory in most:
            cost_row(programs, f"{work} at m = {memory}, in baseline steps", most[memory],
                     [recorded(programs, memory, simd)[part].cost for simd in programs.simds])
    gain_row(programs, "the basic game", USUAL, "--space rss", 160)
    for strategies in range(3, 9):
        gain_row(programs, f"s = {strategies}", (101, 6, strategies), "--space rss", 110)
    steps_row(programs, "the paper's grid with 256 runs, the whole process", 20,
              [paper_grid(programs, simd) for simd in programs.simds])
    gain_row(programs, "N = 1,001, m = 8", (1001, 8, 2), "--space rss", 200)
    cost_row(programs, "an agent-step at N = 10^6 over one at N = 10,001; m = 10", 2,
             [cost_of_a_million(programs, "rss", simd) for simd in programs.simds])
    for temperature in TEMPERATURES:
        gain_row(programs, f"`{temperature}`", USUAL, temperature, 10)
    for temperature in TEMPERATURES[:3]:
        gain_row(programs, f"`{temperature}` at s = 3, against the baseline at s = 3", (101, 6, 3), temperature, 10)
    for game, least in GAMES.items():
        gain_row(programs, f"`{game}`", USUAL, game, least, halved=False)
