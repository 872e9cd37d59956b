"""How the Python package starts the programs: inside another launcher, with many open files, and when Python dies."""
import os
import signal
import sys
from pathlib import Path

import pytest
from programs import BUILD, ROOT, finish, run, running, saved_bytes, wait_until

PACKAGE = {"PYTHONPATH": str(ROOT / "tools/python"), "MG_BIN": str(BUILD / "bin")}


def script(code):
    Path("script.py").write_text("import warnings; import mg_ensemble as mg\n"
                                 "warnings.simplefilter('error', mg.JobWarning)\n"
                                 f"job = dict(N=5, m=2, s=2, runs=2, steps=50, transient=0, quiet=True)\n{code}\n")
    return f"{sys.executable} -B script.py"


def shell_script(name, code):
    Path(name).write_text(f"#!/bin/sh\n{code}\n")
    Path(name).chmod(0o755)


def test_each_rank_of_a_task_farm_runs_jobs_of_its_own():
    run(script("import os; rank = int(os.environ['OMPI_COMM_WORLD_RANK'])\n"
               "mg.run(f'a{rank}.h5', **job).analyze(quiet=True); mg.run(f'b{rank}.h5', ranks=1 + rank, **job)"),
        ranks=2, env=PACKAGE)
    assert sorted(map(str, Path().glob("*.h5"))) == ["a0.analysis.h5", "a0.h5", "a1.analysis.h5", "a1.h5", "b0.h5",
                                                     "b1.h5"]


def test_so_does_a_task_of_srun():
    task = {"SLURM_JOB_ID": "7", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4", "SLURM_NTASKS": "4",
            "SLURM_PROCID": "2", "PMI_RANK": "2", "PMI_SIZE": "4"}
    run(script("mg.run(time_limit=1000, **job).analyze(quiet=True)"), env=PACKAGE | task)


def test_more_than_1024_files_may_be_open():
    command = script("held = [open('/dev/null') for _ in range(1100)]; mg.run(**job)")
    run(f"prlimit --nofile=2048 {command}", env=PACKAGE)


def test_ranks_may_use_every_core():
    shell_script("spy", 'grep Cpus_allowed_list /proc/self/status >>cores; exec mg_ensemble "$@"')
    run(script("mg.run(ranks=2, program='./spy', **job)"), env=PACKAGE)
    assert Path("cores").read_text() == 2 * run("grep Cpus_allowed_list /proc/self/status")


def test_a_launcher_that_hangs_is_ended():
    shell_script("hangs", '"$@"; exec sleep 1000')
    run(script("import pytest\nwith pytest.warns(mg.JobWarning, match='did not return'):\n"
               "    assert len(mg.run(launcher=['./hangs'], **job)) == 1"), env=PACKAGE | {"MG_SILENCE_SECONDS": "1"})


@pytest.mark.parametrize("has_watchdog", [True, False])
def test_a_job_under_srun_saves_its_work_when_python_dies(has_watchdog):
    # Like srun, it forwards SIGUSR1, and turns SIGTERM into SIGKILL.
    shell_script("srun", '"$@" & trap "kill -USR1 $!" USR1; trap "kill -KILL $!" TERM; wait; wait; touch ended')
    call = f"mg.run(m=6, s=2, runs=1e9, launcher=['./srun'], program='{BUILD}/bin/mg_ensemble')"
    with running(script(call), env=PACKAGE | ({} if has_watchdog else {"MG_BIN": os.getcwd()})) as python:
        wait_until(saved_bytes)
        python.kill()
        finish(python, -signal.SIGKILL)
    wait_until(Path("ended").exists)
    assert list(Path("results.h5.parts").glob("*.seg")) and not Path("results.h5.parts/lock").exists()
