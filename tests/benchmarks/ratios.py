"""Prints the CPU time of whole mg_ensemble processes beside the textbook baseline's. tools/benchmark runs it."""
import argparse
import os
import re
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

STEPS = 20_000  # the default transient and measured steps
REPEATS = 5
BASIC = [(101, m, 2) for m in (2, 4, 6, 8, 10)] + [(1001, 8, 2), (10001, 8, 2)] + [(101, 6, s) for s in (3, 4, 8)]
NEIGHBOURS = [(100, 6, 2), (65, 5, 2), (129, 7, 2), (201, 6, 2), (301, 7, 2), (1025, 9, 2), (101, 6, 5), (101, 6, 6)]
VARIANTS = ["--theta 0.2", "--temperature 5", "--theta 0.5 --thermal-fraction 0.5", "--alloy-memory 3 --alloy-agents 30",
            "--horizon 100", "--threshold 0", "--horizon 100 --threshold 4", "--payoff linear", "--initial-bias 20",
            "--disorder-seed 1", "--history random", "--game evolutionary"]


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def best(measure: Callable[[], float]) -> float:
    """Other work on the machine only ever adds time."""
    return min(measure() for _ in range(REPEATS))


class Bench:
    def __init__(self, build: Path, folder: Path, seconds: float) -> None:
        self.build, self.folder, self.seconds = build, folder, seconds
        self.output = str(folder / "results.h5")
        self.simds = [simd for simd in ("avx512", "avx2", "neon") if self.has(simd)] or ["auto"]

    def has(self, simd: str) -> bool:
        return subprocess.run(self.command(f"--simd {simd} --dry-run"), capture_output=True).returncode == 0

    def command(self, options: str) -> list[str]:
        return [str(self.build / "bin/mg_ensemble"), *options.split(), "-q", "--overwrite", "-o", self.output]

    def runs_for(self, options: str) -> int:
        """Enough runs to fill the time, in whole bundles."""
        return 16 * max(1, round(self.seconds / cpu_seconds(self.command(f"{options} --runs 64")) * 4))

    def baseline(self, agents: int, memory: int, strategies: int) -> float:
        runs = max(1, round(self.seconds * 1e9 / (3 * STEPS * agents * strategies)))
        command = [str(self.build / "textbook_mg"), *map(str, (agents, memory, strategies, STEPS // 2, STEPS // 2, runs))]
        return best(lambda: cpu_seconds(command)) * 1e9 / (runs * STEPS)

    def step(self, options: str, runs: int = 0) -> float:
        runs = runs or self.runs_for(f"{options} --record-runs 0")
        return best(lambda: cpu_seconds(self.command(f"{options} --record-runs 0 --runs {runs}"))) * 1e9 / (runs * STEPS)

    def ratio(self, options: str, baseline: float) -> str:
        nanoseconds = self.step(options)
        return f"{nanoseconds:.1f} ns, {baseline / nanoseconds:.{0 if baseline > 20 * nanoseconds else 1}f}×"


def heading(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def basic(bench: Bench) -> None:
    ways = [(simd, space) for simd in bench.simds for space in ("rss", "fss")]
    heading("N", "m", "s", "baseline", *(f"{simd}, {space}" for simd, space in ways))
    for agents, memory, strategies in BASIC + NEIGHBOURS:
        baseline = bench.baseline(agents, memory, strategies)
        row(agents, memory, strategies, f"{baseline:.0f} ns", *(
            bench.ratio(f"-N {agents} -m {memory} -s {strategies} --simd {simd} --space {space}", baseline) for simd, space in ways))


def variants(bench: Bench) -> None:
    baseline = bench.baseline(101, 6, 2)
    heading(f"N = 101, m = 6, s = 2; baseline {baseline:.0f} ns", *bench.simds)
    for variant in VARIANTS:
        game = "-m 6" if "evolutionary" in variant else "-m 6 -s 2"
        row(f"`{variant}`", *(bench.ratio(f"{game} {variant} --simd {simd}", baseline) for simd in bench.simds))


def recording(bench: Bench) -> None:
    heading("m (N = 101, s = 2)", "a recorded step", "in baseline steps", "mg_analyze", "of the making")
    for memory in (2, 4, 6, 8, 10):
        options = f"-m {memory} -s 2 --transient 0 --steps 1000 --record-runs all"
        runs = bench.runs_for(options)
        make = best(lambda: cpu_seconds(bench.command(f"{options} --runs {runs}"))) * 1e6 / runs
        analyze = [str(bench.build / "bin/mg_analyze"), bench.output, "-o", str(bench.folder / "analysis.h5")]
        reduce = best(lambda: cpu_seconds(analyze)) * 1e6 / runs
        row(memory, f"{make:.0f} ns", f"{make / bench.baseline(101, memory, 2):.1f}", f"{reduce:.0f} ns", f"{reduce / make:.2f}")


def scale(bench: Bench) -> None:
    heading("scale", "measured")
    for space in ("rss", "fss"):
        small, large = (bench.step(f"-N {agents} -m 10 -s 2 --space {space}", runs) / agents for agents, runs in ((10_001, 64), (10**6, 1)))
        row(f"time per agent-step at N = 10^6 over N = 10,001 (m = 10, {space})", f"{large / small:.2f}")
    for space in ("rss", "fss"):
        process = subprocess.Popen(bench.command(f"-m 30 -s 2 --space {space} --record-runs 0 --runs 64"))
        row(f"peak memory at m = 30 ({space})", f"{os.wait4(process.pid, 0)[2].ru_maxrss / 1024:.0f} MiB")

    def wall_seconds(ranks: int) -> float:
        start = time.monotonic()
        cpu_seconds(["mpirun", "-n", str(ranks), *bench.command(f"--config {Path(__file__).parents[2] / 'jobs/paper.ini'}")])
        return time.monotonic() - start

    one, two = wall_seconds(1), wall_seconds(2)
    row("the paper's job on one rank and on two", f"{one:.1f} s, {two:.1f} s: {one / two:.2f}×")


def main() -> None:
    tables = {table.__name__: table for table in (basic, variants, recording, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("tables", nargs="*", help=f"some of {', '.join(tables)}; by default all")
    parser.add_argument("--seconds", type=float, default=0.7, help="length of one measurement")
    arguments = parser.parse_args()
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{cpu[1] if cpu else 'Unknown CPU'}; CPU time per step, the least of {REPEATS} tries")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.tables or tables:
            tables[name](Bench(arguments.build, Path(folder), arguments.seconds))


if __name__ == "__main__":
    main()
