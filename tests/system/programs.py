"""Runs the built programs as a user would. Tests work in a folder of their own."""
import csv
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MG_BUILD", ROOT / "build")).resolve()
PATIENCE = 240  # seconds; only a hang takes so long

# Open MPI 4 reads the first, and Open MPI 5 the second. MPICH needs neither, and refuses --oversubscribe.
OVERSUBSCRIBE = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
# tools/check installs these from Debian. A user without root may lack them, and then their tests are skipped.
OPTIONAL_TOOLS = ("java", "octave-cli", "time")

LATER_MEASURED = ("predictability_unbiased", "relaxation", "agent_success")

# About two core-seconds, with both forms of n_K.
SMALL_JOB = "-m 2,5,8 -s 2,3 --runs 700 --record-runs 20 --record-steps 200"
# As much in few runs, of which some are played side by side, and some recorded.
LONG_RUNS = "-m 3,8 -s 2 --runs 4 --steps 7e6 --record-runs 1 --record-steps 100 --samples 8"


def environment(**extra):
    clean = {key: value for key, value in os.environ.items() if not key.startswith(("SLURM_", "SBATCH_"))}
    # Open MPI 4 fails to start if the mpirun of another test removes their common session folder at that moment.
    clean["OMPI_MCA_orte_top_session_dir"] = f"{tempfile.gettempdir()}/ompi.test.{os.getpid()}"
    return clean | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}",
                    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                    "OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1", "OMPI_MCA_oob_tcp_if_include": "lo"} | extra


def with_fault(**fault):
    return {"LD_PRELOAD": str(BUILD / "tests/libfaults.so")} | fault


def with_clock(stopped=False):
    """The start of a command whose clock skip_time() can move."""
    return (f"env LD_PRELOAD={with_fault()['LD_PRELOAD']} FAULT_CLOCK={Path('clock').absolute()}"
            + stopped * " FAULT_CLOCK_STOPPED=1")


def skip_time(seconds):
    with open("clock", "ab") as clock:
        clock.truncate(clock.tell() + seconds)


def start(command, ranks=0, env=None, watchdog=True, **options):
    words = shlex.split(command)
    if words[0] in OPTIONAL_TOOLS and not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not installed")
    launcher = ["mpirun", "--bind-to", "none", "-n", str(ranks)] if ranks else []
    if ranks and watchdog:
        launcher = ["mg_watchdog", "--status-dir", tempfile.gettempdir(), *launcher]
    # The tests may run under nohup or in the background, and their children would inherit the ignored signals.
    default_signals = [shutil.which("env"), "--default-signal=HUP,INT,QUIT"]
    env = (OVERSUBSCRIBE if ranks else {}) | (env or {})
    return subprocess.Popen(default_signals + launcher + words, env=environment(**env), text=True,
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)


@contextmanager
def running(command, **options):
    """Starts a job without mpirun, which does not outlive the test."""
    with start(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process, code=0):
    """Returns all that it printed. With `code` None, any exit code will do."""
    try:
        printed, _ = process.communicate(timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        for pid in [*children_of(process), process.pid]:
            os.kill(pid, signal.SIGKILL)
        raise
    assert code is None or process.returncode == code, printed
    return printed


def run(command, ranks=0, code=0, **options):
    return finish(start(command, ranks, **options), code)


def children_of(process):
    """Under the watchdog, those of the launcher. MPICH starts its ranks through a proxy, which is skipped too."""
    def below(parent):
        listing = subprocess.run(["ps", "-o", "pid=,comm=", "--ppid", str(parent)], capture_output=True, text=True)
        for pid, name in (line.split(maxsplit=1) for line in listing.stdout.splitlines()):
            yield from below(pid) if name == "hydra_pmi_proxy" else [int(pid)]
    own = list(below(process.pid))
    return [pid for launcher in own for pid in below(launcher)] if "mg_watchdog" in process.args else own


def wait_for_cpu_time(process, seconds):
    """For a job that must have played for a while, however busy the machine is."""
    def used():
        fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    wait_until(lambda: process.poll() is not None or used() >= seconds)


def wait_until(condition):
    end = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.005)
    return result


def saved_bytes(output="results.h5"):
    try:
        return sum(part.stat().st_size for part in Path(f"{output}.parts").glob("0*"))
    except FileNotFoundError:  # renamed meanwhile
        return 0


def saved_states(output="results.h5"):
    return set(Path(f"{output}.parts").glob("*.state"))


def process_of_rank(launcher, rank):
    wanted = {f"{name}={rank}".encode() for name in ("OMPI_COMM_WORLD_RANK", "PMI_RANK")}
    return next(pid for pid in children_of(launcher)
                if wanted & set(Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")))


def runs_done(output="results.h5"):
    return int(run(f"mg_ensemble --status -o {output}").split(f"{output}: ")[-1].split()[0])


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, node: found.update({name: node[()]}) if isinstance(node, h5py.Dataset) else None)
    return found


def assert_same_datasets(path, other, but_for=(), older_runs=0):
    """`but_for` are the last parts of names that only the first file has. The first file's `older_runs` are from the
    first release, and have NaN in what it did not measure."""
    those = datasets(other)
    these = {name: values for name, values in datasets(path).items() if name.split("/")[-1] not in but_for}
    assert these and these.keys() == those.keys()
    for name, values in these.items():
        if older_runs and name.endswith(LATER_MEASURED):
            those[name][:older_runs] = np.nan
        np.testing.assert_array_equal(values, those[name], name, strict=True)


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))
