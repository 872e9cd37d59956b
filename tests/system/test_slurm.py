"""The shipped batch scripts under a real SLURM of the tests' own."""
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from programs import BUILD, ROOT, assert_same_datasets, run, saved_bytes, wait_until

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="the private SLURM needs root")
SCRIPTS = ROOT / "jobs/slurm"


@pytest.fixture(scope="module")
def slurm():
    """Runs a command that sees only the private cluster."""
    folder = tempfile.mkdtemp(prefix="mg_slurm")  # short, since it holds sockets
    env = {"PATH": f"{folder}/bin:{BUILD}/bin:{os.environ['PATH']}", "MG_BIN": str(BUILD / "bin"),
           "MG_SLURM_PACKAGES": str(BUILD / "slurm")}
    try:
        run(f"{ROOT}/tools/private-slurm start {folder}", env=env)
        yield lambda command, code=0: run(command, code=code, env=env)
    finally:
        run(f"{ROOT}/tools/private-slurm stop {folder}", env=env)
        shutil.rmtree(folder)


@pytest.fixture(autouse=True)
def job_file(own_folder):
    Path("job.ini").write_text("m = 2, 5, 8\ns = 2, 3\nruns = 700\nrecord-runs = 20\nrecord-steps = 200\n")


def drain(slurm):
    """Waits for every job, and returns their logs."""
    wait_until(lambda: slurm("squeue -h") == "")
    return "".join(log.read_text() for log in sorted(Path().glob("slurm-*.out")))


def test_a_signalled_job_requeues_itself_and_ends_with_the_same_bits(slurm, undisturbed):
    job = slurm(f"sbatch --parsable -n 2 {SCRIPTS}/paper.sbatch job.ini results.h5 --simd portable").strip()
    wait_until(saved_bytes)
    slurm(f"scancel --batch --signal=USR1 {job}")
    log = drain(slurm)
    assert "stopped by SIGUSR1" in log and "resuming with" in log
    assert_same_datasets("results.h5", undisturbed)
    assert Path("results_tables/volatility.csv").exists()


def test_the_time_limit_defaults_to_the_jobs_time_left(slurm):
    # SLURM's limits are whole minutes, so the batch script uses up most of one.
    slurm("sbatch -n 1 --time=1 --wrap 'sleep 44; mg_ensemble --steps 1e10; echo exit code $?'")
    log = drain(slurm)
    assert "stopped by the time limit" in log and "exit code 75" in log


def test_srun_works_with_pmix_and_is_refused_without(slurm, undisturbed):
    slurm(f"sbatch -n 3 {SCRIPTS}/srun.sbatch job.ini")
    assert "on 3 ranks" in drain(slurm)
    assert_same_datasets("results.h5", undisturbed)
    assert slurm("srun -n 2 --mpi=none mg_ensemble -o other.h5", code=2).count("use srun --mpi=pmix") == 1


def test_an_array_of_shards_is_pooled_by_a_dependent_job(slurm, undisturbed):
    slurm(f"{SCRIPTS}/array.sbatch 2 350 job.ini shards --ntasks=2")
    drain(slurm)
    run(f"mg_analyze {undisturbed} --csv .")
    assert Path("shards/volatility.csv").read_text() == Path("volatility.csv").read_text()
