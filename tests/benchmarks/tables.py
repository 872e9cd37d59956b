"""Prints the tables of docs/performance.md. Run nothing else meanwhile."""
import argparse
import os
import re
import subprocess
import tempfile
from pathlib import Path

from jobs import dealing, growth, jobs, samples, scale, threads
from own_games import gallery, own
from serial_time import serial
from steps import basic, games, recording, variants
from targets import targets
from timing import ROOT, Effort, Programs


def kernels(programs: Programs) -> None:
    """the parts of a run, each alone, by Google Benchmark"""
    subprocess.run([programs.build / "tests/kernel_benchmarks", f"--benchmark_min_time={programs.effort.seconds / 2}"],
                   check=True)


# In this order, each can use what those before it have measured.
TABLES = {table.__name__: table for table in (basic, variants, games, own, gallery, recording, targets, jobs, samples,
                                              threads, scale, growth, serial, dealing, kernels)}
QUICK_TABLES = ["targets", "own", "gallery", "jobs"]
OWN_PROGRAMS = {"own": "tests/own_game_benchmark", "gallery": "tests/games/darwin",
                "dealing": "tests/dealing_benchmark", "kernels": "tests/kernel_benchmarks"}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/benchmark", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="tables:\n" + "\n".join(f"  {name:11}{table.__doc__}" for name, table in TABLES.items()))
    parser.add_argument("tables", nargs="*", metavar="TABLE",
                        help=f"by default all, or with --quick {', '.join(QUICK_TABLES)}")
    parser.add_argument("--quick", action="store_true", help="fewer and shorter tries, and smaller jobs")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="FOLDER",
                        help="time the programs of this build as they are, and build nothing")
    parser.add_argument("--seconds", type=float, help="length of one try: 0.5, or with --quick 0.3")
    parser.add_argument("--tries", type=int, help="of which the least time counts: 5, or with --quick 3")
    arguments = parser.parse_intermixed_args()
    build, quick = arguments.build.resolve(), arguments.quick
    wanted = arguments.tables or (QUICK_TABLES if quick else list(TABLES))
    for name in set(wanted) - set(TABLES):
        parser.error(f"there is no table {name}; there are {', '.join(TABLES)}")
    for program in ["bin/mg_ensemble", "bin/mg_analyze", *filter(None, map(OWN_PROGRAMS.get, wanted))]:
        if not (build / program).exists():
            parser.error(f"{build} has no {program}; build it with the preset check")
    effort = Effort(arguments.seconds or (0.3 if quick else 0.5), arguments.tries or (3 if quick else 5), quick)
    if effort.seconds < 0 or effort.tries < 0:
        parser.error("--seconds and --tries must be positive")

    # The system's temporary folder is often in memory, where saving would cost less than it does on a disk.
    with tempfile.TemporaryDirectory(dir=build if os.access(build, os.W_OK) else None) as folder:
        programs = Programs(build, Path(folder), effort)
        cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        print(f"{cpu[1] if cpu else 'Unknown CPU'}. A step's time is the CPU time of the whole process, the least of "
              f"{effort.tries} tries of about {effort.seconds:g} s,\nless that of a job of two steps: "
              f"{programs.ensemble_start * 1e3:.0f} ms for mg_ensemble, {programs.analyze_start * 1e3:.0f} ms for "
              "mg_analyze.", flush=True)
        for name in filter(wanted.__contains__, TABLES):
            TABLES[name](programs)


if __name__ == "__main__":
    main()
