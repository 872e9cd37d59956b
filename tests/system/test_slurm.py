"""The shipped batch scripts under a real SLURM of the tests' own."""
import os
import shutil
import signal
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from programs import (BUILD, ROOT, assert_same_datasets, run, saved_bytes, saved_states, skip_time, wait_until,
                      with_clock)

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
        yield lambda command, code=0, **changes: run(command, code=code, env=env | changes)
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
    job = f"SQUEUE_STATES=PENDING {with_clock()} mg_ensemble --steps 1e10 --checkpoint-every 0.05"
    slurm(f"sbatch -n 1 --time=60 --wrap '{job}; echo exit code $?'")
    wait_until(saved_states)
    wait_until(lambda: skip_time(3600) or slurm("squeue -h") == "")
    log = drain(slurm)
    assert "stopped by the time limit" in log and "exit code 75" in log


def test_srun_works_with_pmix_and_is_refused_without(slurm, undisturbed):
    slurm(f"sbatch -n 3 {SCRIPTS}/srun.sbatch job.ini")
    assert "on 3 ranks" in drain(slurm)
    assert_same_datasets("results.h5", undisturbed)
    assert slurm("srun -n 2 --mpi=none mg_ensemble -o other.h5", code=2).count("use srun --mpi=pmix") == 1


def test_in_the_shell_of_srun_pty_only_unconnected_tasks_are_refused(slurm):
    Path("typed").write_text("""
        mg_ensemble -m 2 --runs 2 -o direct.h5
        srun --overlap -n 2 --mpi=none mg_ensemble -m 2 --runs 2 -o copies.h5
        srun --overlap --exact -n 1 --mpi=none mg_ensemble -m 2 --runs 2 -o farm.h5
        sbatch -n 2 --wrap 'mg_ensemble -m 2 --runs 2 -o batch.h5'""")
    printed = slurm("script -qec 'srun --pty -n 2 --mpi=none bash typed; true' /dev/null")
    drain(slurm)
    assert printed.count("srun --exact -n1") == 1
    assert sorted(path.name for path in Path().glob("*.h5*")) == ["batch.h5", "direct.h5", "farm.h5"]


def test_the_installed_scripts_need_no_checkout(slurm):
    run(f"cmake --install {BUILD} --prefix prefix")
    scripts = Path("prefix/share/mg_ensemble/jobs/slurm")
    bare = {"MG_BIN": "", "PATH": slurm("printenv PATH").strip().replace(f"{BUILD}/bin:", "")}
    slurm(f"sbatch -n 1 {scripts}/paper.sbatch '' paper.h5 --runs 1", **bare)
    slurm(f"sbatch -n 1 {scripts}/srun.sbatch '' srun.h5 --runs 1", **bare)
    slurm(f"{scripts}/array.sbatch 1 1 '' shards --ntasks=1", **bare)
    assert drain(slurm).count("60 cells x 1 run") == 3
    assert Path("paper_analysis.h5").exists() and Path("shards/analysis.h5").exists()


def test_an_array_pools_its_own_shards_in_a_dependent_job(slurm, undisturbed):
    os.mkdir("shards")
    run("mg_ensemble --config job.ini --runs 2 --seed 9 -o shards/shard2.h5")
    assert "seed: 9 in the file" in slurm(f"{SCRIPTS}/array.sbatch 3 350 job.ini shards", code=2)
    assert "not pooled" in slurm(f"{SCRIPTS}/array.sbatch 2 350 job.ini shards --ntasks=2")
    drain(slurm)
    run(f"mg_analyze {undisturbed} --csv .")
    assert Path("shards/volatility.csv").read_text() == Path("volatility.csv").read_text()


@pytest.mark.longer
def test_a_run_of_several_time_limits_completes_through_requeues(slurm):
    # The rule sleeps, so that the run takes 150 s on any machine.
    Path("job.ini").write_text("N = 11\nm = 2\ns = 2\nruns = 1\ntransient = 0\nsteps = 15000\n")
    os.mkdir("bin")
    Path("bin/mg_ensemble").write_text(f'#!/bin/sh\nSLOW_STEPS=1 exec {BUILD}/tests/own_games "$@"\n')
    Path("bin/mg_ensemble").chmod(0o755)
    for name in ("mg_analyze", "mg_slurm.sh"):
        Path("bin", name).symlink_to(BUILD / "bin" / name)
    slurm(f"sbatch -n 2 --time=1 {SCRIPTS}/paper.sbatch job.ini", MG_BIN=str(Path("bin").resolve()))
    wait_until(lambda: any("resuming" in log.read_text() for log in Path().glob("slurm-*.out")))
    log = drain(slurm)
    assert log.count("goes back into the queue") >= 2 and "TIME LIMIT" not in log and "non-zero" not in log
    run(f"{BUILD}/tests/own_games --config job.ini -o unbroken.h5")
    assert_same_datasets("results.h5", "unbroken.h5")
    assert Path("results_analysis.h5").exists()


@pytest.mark.longer
@pytest.mark.parametrize("script, silence", [("paper", "1000"), ("paper", "20"), ("srun", "20")],
                         ids=["at the time limit", "mpirun", "srun"])
def test_a_job_with_a_frozen_rank_completes(slurm, undisturbed, script, silence):
    slurm(f"sbatch -n 3 --time=1 {SCRIPTS}/{script}.sbatch job.ini results.h5 --simd portable",
          MG_SILENCE_SECONDS=silence)
    wait_until(saved_bytes)
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").resolve() == Path.cwd() and b"\0PMIX_RANK=2\0" in (process / "environ").read_bytes():
                os.kill(int(process.name), signal.SIGSTOP)
    log = drain(slurm)
    assert "no longer waiting for rank 2" in log and "TIME LIMIT" not in log
    assert silence == "20" or "goes back into the queue" in log
    assert_same_datasets("results.h5", undisturbed)
