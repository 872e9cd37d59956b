"""Measures the work that more ranks do not shorten, on real ranks, and projects it to a cluster."""
import contextlib
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from jobs import BARE, PAPER, PAPER_CELLS, PAPER_RUNS
from printing import heading, row
from timing import Programs, usage_of

MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]
ANALYSIS_RANKS = 20
# What rank 0 does with a run past the cap does not depend on the game, so these are as short as can be.
SHORT_CELLS, SHORT = 8, "-N 11 -m 1:8 -s 2 --transient 0 --steps 32 --record-runs 0 --samples 32 --sample-runs 32"
MPI_START_SECONDS = 1.0  # assumed, for each of the two programs
DISK_BYTES_PER_SECOND = 1e9  # assumed, for one writer on a cluster's file system

METHOD = f"""
Each job runs on two ranks. Saving is the CPU time of rank 0 while runs are played, less that of the thread in which it
plays: starting, scheduling, receiving, waiting and writing segments. The merge is its CPU time from then on. The
analysis is the CPU time of the busiest of {ANALYSIS_RANKS} ranks, less the same for a tiny file. That is an upper bound
on the serial part, since it includes that rank's own cells."""


@dataclass
class Rank:
    """The last readings of a running process."""
    cpu_seconds: float = 0
    thread_seconds: dict[str, float] = field(default_factory=dict)
    thread_last_seen: dict[str, tuple[float, float]] = field(default_factory=dict)  # the clock, and cpu_seconds

    def read(self, pid: int) -> None:
        self.cpu_seconds = time.clock_gettime(~pid << 3 | 2)  # Linux's id of a process's CPU clock
        for thread in Path(f"/proc/{pid}/task").iterdir():
            if thread.name != str(pid):
                self.thread_seconds[thread.name] = int((thread / "schedstat").read_text().split()[0]) / 1e9
                self.thread_last_seen[thread.name] = time.monotonic(), self.cpu_seconds


def watch_ranks(ranks: int, command: list[str], watched: int, output: Path) -> tuple[list[Rank], int, float]:
    """Returns the first `watched` ranks, the size of the output's segments, and when those were last seen."""
    readings, last_seen = [Rank() for _ in range(watched)], 0.0
    pids: dict[int, int] = {}
    segments: dict[str, int] = {}
    with subprocess.Popen([*MPIRUN, "-n", str(ranks), *command, "--quiet"], stderr=subprocess.PIPE) as launcher:
        while launcher.poll() is None:
            with contextlib.suppress(OSError, ValueError, IndexError):  # a process is starting or ending
                children = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
                for pid in set(map(int, children)) - pids.keys():
                    pids[pid] = int(Path(f"/proc/{pid}/environ").read_bytes()
                                    .split(b"OMPI_COMM_WORLD_RANK=")[1].partition(b"\0")[0])
            for pid in (pid for pid, rank in pids.items() if rank < watched):
                with contextlib.suppress(OSError, IndexError):
                    readings[pids[pid]].read(pid)
            with contextlib.suppress(OSError):
                for segment in Path(f"{output}.parts").glob("0*"):
                    segments[segment.stem], last_seen = segment.stat().st_size, time.monotonic()
            time.sleep(0.005 * watched ** 0.5)
        if launcher.returncode != 0:
            sys.exit(f"benchmark: {command} has failed:\n{launcher.communicate()[1].decode()}")
    return readings, sum(segments.values()), last_seen


@dataclass
class Serial:
    """Of one job, or of each further run. All but the bytes are seconds."""
    bytes: float
    saving: float
    merge: float
    merge_wall: float
    whole_analysis: float
    analysis: float

    def per_run_since(self, smaller: "Serial", runs: int) -> "Serial":
        return Serial(*((mine - theirs) / runs for mine, theirs in zip(vars(self).values(), vars(smaller).values())))

    @property
    def total(self) -> float:
        return self.saving + self.merge + self.analysis


def busiest_analysis_rank(programs: Programs, name: str) -> float:
    ranks, _, _ = watch_ranks(ANALYSIS_RANKS, programs.analyze(1, name), ANALYSIS_RANKS, programs.results(name))
    return max(rank.cpu_seconds for rank in ranks)


def measure(programs: Programs, options: str, analysis_start: float) -> Serial:
    (root,), saved, merged_at = watch_ranks(2, programs.ensemble(options, "serial"), 1, programs.results("serial"))
    player = max(root.thread_seconds, key=root.thread_seconds.__getitem__)
    played_at, cpu_until_played = root.thread_last_seen[player]
    return Serial(saved, cpu_until_played - root.thread_seconds[player], root.cpu_seconds - cpu_until_played,
                  merged_at - played_at, usage_of(programs.analyze(1, "serial")).cpu_seconds - programs.analyze_start,
                  max(busiest_analysis_rank(programs, "serial") - analysis_start, 0))


def project(paper: Serial, further: Serial, run_seconds: float) -> None:
    """`paper` is the shipped job, `further` each run past its cap, and `run_seconds` the time to play one."""
    heading("ranks", "runs a cell", "file", "playing", "saving, meanwhile", "merge", "analysis", "in all",
            "of the ideal")
    for ranks in (256, 4096):
        runs = round(60 * ranks / run_seconds / PAPER_CELLS)
        past_cap = (runs - PAPER_RUNS) * PAPER_CELLS
        playing, saving = 60 * ranks / (ranks - 1), paper.saving + past_cap * further.saving
        size = paper.bytes + past_cap * (further.bytes + 16)  # the file adds each run's number and seed
        merge = max(paper.merge + past_cap * further.merge, size / DISK_BYTES_PER_SECOND)
        analysis = paper.analysis + past_cap * further.whole_analysis / PAPER_CELLS  # a rank for each cell
        total = 2 * MPI_START_SECONDS + max(playing, saving) + merge + analysis
        row(f"{ranks:,}", f"{runs:,}", f"{size / 1e9:.1f} GB",
            *(f"{part:.1f} s" for part in (playing, saving, merge, analysis, total)), f"{60 / total:.0%}")


def serial(programs: Programs) -> None:
    """serial CPU time and bytes through rank 0, and a projection for 256 and 4,096 ranks"""
    print(METHOD)
    usage_of(programs.ensemble("-m 1 -s 2 --runs 1 --steps 2 --record-runs 0", "tiny"))
    analysis_start = busiest_analysis_rank(programs, "tiny")
    heading("job", "through rank 0", "saving", "merge", "analysis", "serial in all", "merge, wall time",
            "analysis in one process")
    measured = []
    for title, options, cells, sizes in (
            ("the paper's job", PAPER, PAPER_CELLS, (PAPER_RUNS // 4, PAPER_RUNS)),
            ("short runs past the cap", SHORT, SHORT_CELLS, (25_000, 250_000))):
        sizes = (programs.effort.runs(sizes[0]), programs.effort.runs(sizes[1]))
        small, large = (measure(programs, f"{options} --runs {runs}", analysis_start) for runs in sizes)
        each = large.per_run_since(small, cells * (sizes[1] - sizes[0]))
        for name, job, size, scale, unit in (
                (f"{title}, {cells * sizes[0]:,} runs", small, f"{small.bytes / 1e6:.0f} MB", 1, "s"),
                (f"{title}, {cells * sizes[1]:,} runs", large, f"{large.bytes / 1e6:.0f} MB", 1, "s"),
                ("each further run", each, f"{each.bytes:.0f} bytes", 1e6, "µs")):
            row(name, size, *(f"{scale * part:.2f} {unit}" for part in (
                job.saving, job.merge, job.analysis, job.total, job.merge_wall, job.whole_analysis)))
        measured.append((large, each))
    (paper, _), (_, past_cap) = measured
    print(f"\nAt most {paper.analysis / paper.whole_analysis:.0%} of the analysis of the paper's job is serial.")
    if programs.effort.quick:
        return
    runs = 128
    played = usage_of(programs.ensemble(f"{PAPER} {BARE} --runs {runs}"))
    run_seconds = (played.cpu_seconds - played.main_thread_seconds) / (runs * PAPER_CELLS)
    print(f"\nPROJECTED, not measured: the paper's job with runs for a minute, at {run_seconds * 1e3:.2f} ms a run. "
          f"Each start of MPI\nis assumed to take {MPI_START_SECONDS:g} s, and rank 0 to write "
          f"{DISK_BYTES_PER_SECOND / 1e9:g} GB/s.")
    project(paper, past_cap, run_seconds)
