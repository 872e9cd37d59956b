"""Times whole processes."""
import math
import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STEPS = 20_000  # the default transient and measured steps
BUNDLE = 32  # runs that fill the vectors of every engine

Shape = tuple[int, int, int]  # N, m, s


@dataclass
class Usage:
    cpu_seconds: float
    main_thread_seconds: float
    wall_seconds: float
    peak_mebibytes: float


def usage_of(command: list[str]) -> Usage:
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read() if process.stderr else ""
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # its main thread's times stay until it is reaped
        ticks = Path(f"/proc/{process.pid}/task/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        _, status, used = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"benchmark: {shlex.join(command)} has failed:\n{said}")
    return Usage(used.ru_utime + used.ru_stime, sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"),
                 time.monotonic() - start, used.ru_maxrss / 1024)


@dataclass
class Timed:
    """A command, with the least CPU time of its tries so far. Other work on the machine only adds time."""
    command: list[str]
    steps: int
    start_seconds: float = 0  # what the program takes for a job of no size
    tries: int = 0
    seconds: float = math.inf

    def try_once(self) -> None:
        self.seconds = min(self.seconds, max(usage_of(self.command).cpu_seconds - self.start_seconds, 1e-3))
        self.tries += 1

    @property
    def nanoseconds(self) -> float:
        return self.seconds * 1e9 / self.steps


@dataclass
class Effort:
    seconds: float  # of one try
    tries: int
    quick: bool

    def runs(self, count: int) -> int:
        """For the jobs that are timed whole."""
        return count // 8 if self.quick else count


class Programs:
    def __init__(self, build: Path, folder: Path, effort: Effort) -> None:
        self.build, self.folder, self.effort = build, folder, effort
        # Only the baseline is tuned to this CPU.
        usage_of([os.environ.get("CXX", "g++"), "-std=c++20", "-O3", "-march=native",
                  f"{ROOT}/tests/benchmarks/textbook_mg.cpp", "-o", f"{folder}/textbook_mg"])
        self.simds = [simd for simd in ("avx512", "avx2", "neon") if self._has(simd)] or ["auto"]
        smallest = self.ensemble("-m 1 -s 2 --runs 1 --transient 0 --steps 2 --record-runs 0")
        self.ensemble_start, self.analyze_start = (min(usage_of(command).cpu_seconds for _ in range(5))
                                                   for command in (smallest, self.analyze()))

    def _has(self, simd: str) -> bool:
        return subprocess.run(self.ensemble(f"--simd {simd} --dry-run"), capture_output=True).returncode == 0

    def results(self, name: str = "results") -> Path:
        return self.folder / f"{name}.h5"

    def ensemble(self, options: str, name: str = "results") -> list[str]:
        return [f"{self.build}/bin/mg_ensemble", *shlex.split(options), "--overwrite", "-o", str(self.results(name))]

    def analyze(self, threads: int = 1, name: str = "results") -> list[str]:
        return [f"{self.build}/bin/mg_analyze", str(self.results(name)), "-o", f"{self.folder}/analysis.h5",
                "--threads", str(threads)]

    def with_runs(self, options: str, runs: int, steps: int = STEPS) -> Timed:
        return Timed(self.ensemble(f"{options} --runs {runs}"), runs * steps, self.ensemble_start)

    def filled(self, options: str, steps: int = STEPS) -> Timed:
        """With enough runs to fill a try, in whole bundles. The last attempt at that is its first try."""
        bundles = 1
        while True:
            timed = self.with_runs(options, bundles * BUNDLE, steps)
            timed.try_once()
            if timed.seconds > 0.6 * self.effort.seconds:
                return timed
            # A short time is mostly the noise of starting, and so is not trusted far.
            bundles = math.ceil(bundles * min(self.effort.seconds / timed.seconds, 16))

    def baseline(self, shape: Shape) -> Timed:
        """It starts at once, so a quarter of the time will do."""
        agents, _, strategies = shape
        runs = max(1, round(self.effort.seconds / 4 * 1e9 / (2 * STEPS * agents * strategies)))
        return Timed([f"{self.folder}/textbook_mg", *map(str, (*shape, STEPS // 2, STEPS // 2, runs))], runs * STEPS)

    def nanoseconds_a_step(self, *all_timed: Timed) -> list[float]:
        """The commands take turns, so that all meet the same machine."""
        for turn in range(self.effort.tries):
            for timed in all_timed:
                if timed.tries == turn:
                    timed.try_once()
        return [timed.nanoseconds for timed in all_timed]
