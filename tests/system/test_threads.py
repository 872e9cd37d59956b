"""mg_analyze on several threads, and started several times."""
import os
import pty
import subprocess
from pathlib import Path

import h5py
from programs import assert_same_datasets, environment, run


def test_any_count_of_threads_gives_the_same_bits(undisturbed):
    run("mg_ensemble -m 3,6,10 -s 2 --runs 300 --record-runs 40 --transient 0 --steps 300 --samples 9 --seed 2")
    for threads in (1, 2, 7):
        run(f"mg_analyze results.h5 {undisturbed} --threads {threads} -o {threads}.h5")
    assert_same_datasets("1.h5", "2.h5")
    assert_same_datasets("1.h5", "7.h5")
    assert "--threads" in run("mg_analyze results.h5 --threads 0", code=2)


def test_damage_that_a_thread_finds_names_its_cell():
    run("mg_ensemble -m 2:5 -s 2 --runs 200 --record-runs 0 --steps 100 --samples 20")
    with h5py.File("results.h5", "r+") as file:
        file["cells/N101_m3_s2/sampled/occupancy"][150, 3, 2] = 102
    printed = run("mg_analyze results.h5 --threads 4", code=2)
    assert "results.h5 is damaged in the cell" in printed and "m=3" in printed
    assert os.listdir() == ["results.h5"]


def test_started_on_unconnected_ranks_it_runs_once(undisturbed):
    printed = run(f"mg_analyze {undisturbed} : -n 1 mg_analyze {undisturbed} --threads 1", ranks=2)
    assert printed.count("In brackets") == printed.count("started on 3 ranks") == 1
    task = {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "2"}
    assert run(f"mg_analyze {undisturbed} -o spare.h5", env=task) == "" and not Path("spare.h5").exists()
    assert "In brackets" in run(f"mg_analyze {undisturbed} -o part_02.h5", env=task)


def test_a_terminal_gets_a_progress_bar(undisturbed):
    screen, terminal = pty.openpty()
    subprocess.run(["mg_analyze", undisturbed], env=environment(), stdout=subprocess.DEVNULL, stderr=terminal,
                   check=True)
    os.close(terminal)
    shown = os.read(screen, 4096).decode()
    os.close(screen)
    assert shown.startswith("\r[") and "of 4200 runs" in shown
