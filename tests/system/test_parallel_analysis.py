"""mg_analyze under mpirun, which shares the cells among the ranks."""
import os
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from programs import BUILD, ROOT, assert_same_datasets, run, with_fault

# Dense and sparse ranks, a cell that drifts, and more cells than ranks.
JOB = "mg_ensemble -N 31 -m 2,4,9 -s 2,3 --runs 40 --record-runs 3 --record-steps 64 --transient 0 --steps 300"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    path = tmp_path_factory.mktemp("parallel") / "results.h5"
    run(f"{JOB} --samples 5 -o {path}")
    return path


def structure(path):
    """Every object's attributes, and for a dataset its type and the scales that it shares its axes with."""
    def describe(name, node):
        plain = {key: repr(np.asarray(value).tolist()) for key, value in node.attrs.items() if "_LIST" not in key}
        users = [(file[user].name, axis) for user, axis in node.attrs.get("REFERENCE_LIST", [])]
        scales = [[scale.name for scale in axis.values()] for axis in getattr(node, "dims", [])]
        found[name] = plain, users, scales, getattr(node, "dtype", None), h5py.h5o.get_info(node.id).rc

    found = {}
    with h5py.File(path) as file:
        file.visititems(describe)
        return found, list(file["cells"])


def without_progress(printed):
    return sorted(line for line in printed.splitlines() if " left after " not in line)


@pytest.mark.parametrize("ranks", [2, 4, 7])
def test_any_number_of_ranks_gives_the_files_and_the_table_of_one_process(results, ranks):
    alone = run(f"mg_analyze {results} -o alone.h5 --csv alone --partner-rows 3")
    shared = run(f"mg_analyze {results} -o shared1.h5 --csv shared --partner-rows 3 --threads 2", ranks)
    assert without_progress(shared) == without_progress(alone)
    assert_same_datasets("shared1.h5", "alone.h5")
    assert structure("shared1.h5") == structure("alone.h5")
    run("diff -r shared alone")


def test_a_cell_with_more_text_than_a_rank_keeps():
    run("mg_ensemble -N 5 -m 2,8,9 -s 2,3 --runs 2 --record-runs 0 --samples 2 --transient 0 --steps 20")
    for folder, ranks in (("alone", 0), ("shared", 2)):
        run(f"mg_analyze results.h5 -q --partner-rows all --csv {folder}", ranks)
    assert Path("alone/partners.csv").stat().st_size > 2 * (16 << 20)
    run("diff -r shared alone")


def test_a_users_changes_to_the_file_leave_its_other_cells_whole(results):
    run(f"mg_analyze {results} -q", ranks=3)
    before, _ = structure("analysis.h5")
    with h5py.File("analysis.h5", "r+") as file:
        del file["cells/N31_m2_s2"]
        file["cells/N31_m2_s3/mine"] = np.ones(10_000)
    after, _ = structure("analysis.h5")
    del after["cells/N31_m2_s3/mine"]
    assert after == {name: item for name, item in before.items() if "N31_m2_s2" not in name}


def test_an_error_on_any_rank_gets_one_message_and_leaves_no_file(results):
    for command, cause in {"absent.h5": "absent.h5", f"{results} --threads 0": "--threads"}.items():
        printed = run(f"mg_analyze {command}", ranks=3, code=2)
        assert printed.count("mg_analyze: error:") == 1 and cause in printed
    full_disk = f"env LD_PRELOAD={with_fault()['LD_PRELOAD']} FAULT_FREE_BYTES=600000 mg_analyze {results}"
    assert run(f"{full_disk} : -n 1 mg_analyze {results}", ranks=1, code=1).count("No space left") == 1
    Path("results.h5").write_bytes(results.read_bytes())
    with h5py.File("results.h5", "r+") as file:
        file["cells/N31_m2_s2/sampled/occupancy"][15, 3, 2] = 102
    assert run("mg_analyze results.h5", ranks=3, code=2).count("results.h5 is damaged in the cell") == 1
    assert os.listdir() == ["results.h5"]


def test_rank_0_works_alone_if_another_rank_cannot_read_the_file(results):
    Path("results.h5").symlink_to(results)
    printed = run("mg_analyze results.h5 : -n 1 env -C / mg_analyze results.h5", ranks=1)
    assert "rank 0 works alone" in printed and "In brackets" in printed


def test_a_task_farm_may_call_it_several_times_on_each_rank(results):
    rank = "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"
    Path("farm").write_text(f"for x in a b; do mg_analyze {results} -q -o $x{rank}.h5; done")
    run("sh farm", ranks=2, watchdog=False)
    assert sorted(os.listdir()) == ["a0.h5", "a1.h5", "b0.h5", "b1.h5", "farm"]


def test_one_process_does_not_start_mpi(results):
    for ranks in (0, 1):
        run(f"mg_analyze {results} -q", ranks, env={"OMPI_MCA_pml": "missing"})


def test_python_passes_on_the_ranks(results):
    Path("script.py").write_text("import mg_ensemble as mg\n"
                                 f"print(len(mg.analyze('{results}', output='a.h5', ranks=2)))")
    env = {"PYTHONPATH": str(ROOT / "tools/python"), "MG_BIN": str(BUILD / "bin")}
    preload = with_fault(FAULT_LOG_FINALIZE="finalized")
    assert "6" in run(f"{sys.executable} -B script.py", env=env | preload).split() and Path("finalized").exists()
