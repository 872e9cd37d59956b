"""The tables of whole jobs. A job that two tables show is played once."""
import shlex
import subprocess
from functools import cache
from operator import attrgetter

from printing import heading, row
from steps import cost_of_a_million
from timing import ROOT, Programs, Usage, usage_of

JOB_FILES = [ROOT / "jobs/paper.ini", ROOT / "jobs/settled.ini"]
PAPER, SETTLED = (f"--config {shlex.quote(str(path))}" for path in JOB_FILES)
PAPER_CELLS, PAPER_RUNS = 60, 1024
BARE = "--record-runs 0 --samples 0"

SHARES = f"""
Each job is played once on one rank, whose main thread starts, schedules, saves and merges while another plays and
compresses. Saving is the CPU time of the main thread. Playing is that of the other threads in the same job with
`{BARE}`, and recording is what they take beyond that: samples, recorded runs and compression.
Analysis is `mg_analyze` on one thread."""


def paper_job(programs: Programs) -> str:
    return f"{PAPER} --runs {programs.effort.runs(PAPER_RUNS)}"


@cache
def play_paper(programs: Programs) -> Usage:
    """It leaves the results named "paper"."""
    return usage_of(programs.ensemble(paper_job(programs), "paper"))


def jobs(programs: Programs) -> None:
    """the paper's job, and a few cells of jobs/settled.ini, end to end"""
    print(SHARES)
    heading("job", "CPU time", "playing", "recording", "saving", "analysis", "file")

    def shares(title: str, job: str, whole: Usage, name: str) -> None:
        bare, analysis = usage_of(programs.ensemble(f"{job} {BARE}")), usage_of(programs.analyze(1, name))
        playing, saving = bare.cpu_seconds - bare.main_thread_seconds, whole.main_thread_seconds
        parts = (playing, whole.cpu_seconds - saving - playing, saving, analysis.cpu_seconds)
        row(f"`{title}`", f"{sum(parts):.1f} s", *(f"{part:.1f} s, {part / sum(parts):.0%}" for part in parts),
            f"{programs.results(name).stat().st_size / 2 ** 20:.0f} MiB")

    shares(paper_job(programs).replace(PAPER, "jobs/paper.ini"), paper_job(programs), play_paper(programs), "paper")
    cells = f"-m 2,6,10 -s {'2' if programs.effort.quick else '2,3'}"
    shares(f"jobs/settled.ini {cells}", f"{SETTLED} {cells}",
           usage_of(programs.ensemble(f"{SETTLED} {cells}", "settled")), "settled")


def samples(programs: Programs) -> None:
    """what the samples of the paper's job cost"""
    runs = max(32, programs.effort.runs(128))
    heading(f"the paper's job without recording, {runs} runs a cell", "CPU time", "over none", "file, for each run")
    both = [programs.ensemble(f"{PAPER} --runs {runs} --record-runs 0 --samples {count}") for count in (0, 32)]
    tries = [[(usage_of(job).cpu_seconds, programs.results().stat().st_size) for job in both] for _ in range(2)]
    none, some = (min(each) for each in zip(*tries))
    for name, (seconds, size) in {"no samples": none, "32 samples": some}.items():
        row(name, f"{seconds:.1f} s", f"{seconds / none[0]:.2f}", f"{size / (PAPER_CELLS * runs) / 1000:.1f} kB")


def threads(programs: Programs) -> None:
    """mg_analyze on one thread and on two"""
    heading("mg_analyze of", "wall time on one thread", "on two", "speed-up", "peak memory")
    runs = programs.effort.runs(2000)
    usage_of(programs.ensemble(f"-m 8 -s 2 --runs {runs} --record-runs all"))
    play_paper(programs)
    for title, name in {f"one cell, {runs:,} recorded runs": "results", "the paper's job": "paper"}.items():
        tries = [[usage_of(programs.analyze(count, name)) for count in (1, 2)] for _ in range(2)]
        one, two = (min(each, key=attrgetter("wall_seconds")) for each in zip(*tries))
        row(title, f"{one.wall_seconds:.2f} s", f"{two.wall_seconds:.2f} s",
            f"{one.wall_seconds / two.wall_seconds:.2f}×", f"{one.peak_mebibytes:.0f}, {two.peak_mebibytes:.0f} MiB")


def scale(programs: Programs) -> None:
    """a million agents, m = 30, and two ranks"""
    heading("case", "measured")
    for space in ("rss", "fss"):
        row(f"time per agent-step at N = 10^6 over N = 10,001; m = 10, {space}",
            f"{cost_of_a_million(programs, space, programs.simds[0]):.2f}")
        widest = usage_of(programs.ensemble(f"-m 30 -s 2 --space {space} --record-runs 0 --runs 64"))
        row(f"peak memory at m = 30, {space}", f"{widest.peak_mebibytes:.0f} MiB")
    one = play_paper(programs).wall_seconds
    two = usage_of(["mpirun", "-n", "2", "--bind-to", "none", "--oversubscribe",
                    *programs.ensemble(paper_job(programs))]).wall_seconds
    row("the paper's job on one rank, and on two", f"{one:.1f} s, {two:.1f} s: {one / two:.2f}×")


def growth(programs: Programs) -> None:
    """time and memory of a job, and of ten times as much"""
    heading("job, and ten times as much", "mg_ensemble", "its peak memory", "mg_analyze", "its peak memory")
    tiny = "-s 2 --transient 0 --steps 10 --record-runs 0"
    whole, runs = "--record-runs all --record-steps 1000 --samples 0", programs.effort.runs(32)
    for name, both in {
            f"the paper's grid, {runs} recorded runs": [f"{PAPER} --runs {n} {whole}" for n in (runs, 10 * runs)],
            "100,000 tiny units": [f"-N 3 -m 1 {tiny} --runs {n}" for n in (10 ** 5, 10 ** 6)],
            "200 cells": [f"-N 1:{agents} -m 1:10 {tiny} --runs 10" for agents in (20, 200)]}.items():
        small, large = ([usage_of(programs.ensemble(job)), usage_of(programs.analyze())] for job in both)
        row(name, *(text for a, b in zip(small, large) for text in (
            f"{a.cpu_seconds:.2f} s, {b.cpu_seconds:.2f} s", f"{a.peak_mebibytes:.0f}, {b.peak_mebibytes:.0f} MiB")))


def dealing(programs: Programs) -> None:
    """both job files, simulated on 256 and 4,096 ranks"""
    subprocess.run(["mpirun", "-n", "2", "--oversubscribe", programs.build / "tests/dealing_benchmark",
                    *JOB_FILES, programs.results("dealt")], check=True)
