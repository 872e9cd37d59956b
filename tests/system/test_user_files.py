"""What the user has done to a results file outlives mg_ensemble's work on it."""
import os
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from mg_ensemble import Analysis, Results
from programs import ROOT, assert_same_datasets, run, table, with_fault

JOB = "mg_ensemble -N 11 -m 2,3 -s 2 --steps 50 --transient 10 --record-runs 2 --record-steps 10"
CELL = "cells/N11_m2_s2"


def add_everything(file, cell):
    """`cell` may be that of a stub, which has no datasets."""
    for node in (file, file["cells"], cell, *cell.values()):
        node.attrs["note"] = f"é {node.name}"
    file.attrs["array"], file.attrs["empty"], file.attrs["fixed"] = np.eye(2), h5py.Empty("f"), np.bytes_("abc")
    file.attrs[b"caf\xe9"] = 1
    file["omega"] = [0.5]
    cell.create_dataset("fit", data=np.arange(1000.0), compression="gzip", maxshape=(None,)).attrs["by"] = ["a", "b"]
    mine = file.create_group("mine", track_order=True)
    mine.attrs["large"] = np.arange(20000)
    mine["z"], mine["a"], mine["kind"] = ["ragged", "text"], 1, np.dtype("<f4")
    mine["loop"], mine["fit"], mine["cell"] = mine, cell["fit"], cell
    mine.attrs["reference"] = cell.ref
    mine.create_dataset("regions", data=[cell["fit"].regionref[3:5]], dtype=h5py.regionref_dtype)
    mine["rows"] = np.array([(7, cell["fit"].ref)], [("n", int), ("where", h5py.ref_dtype)])
    mine["x"] = np.arange(1000)
    mine["x"].make_scale("x")
    cell["fit"].dims[0].attach_scale(mine["x"])
    file["best"], file["near"] = h5py.SoftLink(f"{cell.name}/fit"), h5py.SoftLink(cell.name[1:])
    cell["again"] = h5py.SoftLink("fit")
    cells = file["cells"]
    cells["alias"], cells["hard"] = h5py.SoftLink(cell.name), cell
    cells["nowhere"], cells["round"] = h5py.SoftLink("/gone"), h5py.SoftLink("round")
    cells["far"] = h5py.ExternalLink("gone.h5", "/x")
    cells["README"], cells[b"caf\xe9"] = "text", 2
    cells.create_group("N11_m2_s2_fits").attrs.update(cell.attrs)


def assert_everything(file, cell):
    assert [node.attrs["note"] for node in (file, file["cells"], cell)] == ["é /", "é /cells", f"é /{CELL}"]
    assert np.array_equal(file.attrs["array"], np.eye(2)) and file.attrs["empty"] == h5py.Empty("f")
    assert (file.attrs["fixed"], file.attrs[b"caf\xe9"], file["omega"][0]) == (b"abc", 1, 0.5)
    fit, mine, cells = cell["fit"], file["mine"], file["cells"]
    assert (fit[999], fit.compression, fit.maxshape, list(fit.attrs["by"])) == (999, "gzip", (None,), ["a", "b"])
    assert list(mine)[:3] == ["z", "a", "kind"] and list(mine["z"].asstr()) == ["ragged", "text"]
    assert mine.attrs["large"][-1] == 19999 and mine["kind"].dtype == "<f4"
    assert mine["loop"] == mine and fit.dims[0][0] == mine["x"]
    assert mine["fit"] == file["best"] == cell["again"] == file[mine["rows"][0]["where"]] == fit
    assert mine["cell"] == file["near"] == cells["alias"] == cells["hard"] == file[mine.attrs["reference"]] == cell
    assert list(file[mine["regions"][0]][mine["regions"][0]]) == [3, 4]
    assert [cells.get(name, getlink=True).path for name in ("nowhere", "round", "far")] == ["/gone", "round", "/x"]
    assert (cells["README"][()], cells[b"caf\xe9"][()], cells["N11_m2_s2_fits"].attrs["m"]) == (b"text", 2, 2)


def assert_cells(names, runs):
    with Results("results.h5") as results:
        assert list(results) == names and all(len(cell["sigma1"]) == runs for cell in results.values())
    run("mg_analyze results.h5 --csv .")
    assert sorted((row["cell"], int(row["runs"])) for row in table("volatility.csv")) == [(n, runs) for n in names]


def test_extending_keeps_all_that_was_added_even_when_cells_are_renamed():
    run(f"{JOB} --runs 3")
    with h5py.File("results.h5", "r+") as file:
        add_everything(file, file[CELL])
        file[f"{CELL}/recorded/peak"], file["volatility"] = [1, 2], file[f"{CELL}/sigma1"]
        file[f"{CELL}/recorded/peak"].dims[0].attach_scale(file[f"{CELL}/recorded/run"])
        file[f"{CELL}/recorded/winner"].attrs["units"] = "none"
    assert_cells(["N11_m2_s2", "N11_m3_s2"], 3)
    for more, suffix in (("--runs 4", ""), ("--runs 5 --theta 0,0.5", "_theta0")):
        run(f"{JOB} {more}")
        with h5py.File("results.h5") as file:
            cell = file[CELL + suffix]
            assert_everything(file, cell)
            assert cell["sigma1"].attrs["note"] == f"é /{CELL}/sigma1" and file["volatility"] == cell["sigma1"]
            assert cell["recorded/peak"].dims[0][0] == cell["recorded/run"]
            assert cell["recorded/winner"].attrs["units"] == "none"
            assert not [name for name in cell if name.endswith("_user")]
    assert_cells([f"N11_m{m}_s2_theta{theta}" for m in (2, 3) for theta in (0, 0.5)], 5)


def test_additions_to_a_stub_are_kept_but_not_its_own_note():
    Path("plain").mkdir()
    for folder in (".", "plain"):  # there is room for the stub, but not for the merged file
        run(f"{JOB} --runs 3", code=1, cwd=folder, env=with_fault(FAULT_FREE_BYTES="50000"))
    with h5py.File("results.h5", "r+") as file:
        add_everything(file, file[CELL])
        file[f"{CELL}/sigma1"] = "my guess"
    for folder in (".", "plain"):
        run(f"{JOB} --runs 3", cwd=folder)
    with h5py.File("results.h5") as file, h5py.File("plain/results.h5") as plain:
        assert_everything(file, file[CELL])
        assert file[f"{CELL}/sigma1_user"][()] == b"my guess" and "note" not in plain.attrs
        assert np.array_equal(file[f"{CELL}/sigma1"], plain[f"{CELL}/sigma1"])


def test_a_released_file_keeps_a_dataset_whose_name_is_now_a_scale():
    shutil.copy(ROOT / "tests/fixtures/format1.h5", "results.h5")
    with h5py.File("results.h5", "r+") as file:
        Path("job.ini").write_text(file.attrs["job"])
        path = next(f"cells/{name}/recorded" for name in file["cells"] if "recorded/tie_order" in file["cells"][name])
        file[f"{path}/pair"] = [7]
    run("mg_ensemble --config job.ini --runs 4")
    with h5py.File("results.h5") as file:
        assert list(file[f"{path}/pair_user"]) == [7] and file[f"{path}/tie_order"].dims[1][0] == file[f"{path}/pair"]


def test_a_renamed_cell_is_still_a_cell_and_one_from_another_job_is_not():
    run(f"{JOB} --runs 3")
    run(f"{JOB.replace('2,3', '4')} --runs 3 -o other.h5")
    with h5py.File("results.h5", "r+") as file, h5py.File("other.h5") as other:
        file.move(CELL, "cells/favourite")
        other.copy("cells/N11_m4_s2", file["cells"], "guest")
        file["cells/abroad"] = h5py.ExternalLink("other.h5", "cells/N11_m4_s2")
    assert list(Results("results.h5")) == ["N11_m3_s2", "favourite"]
    assert "played 2 runs" in run(f"{JOB} --runs 4")
    assert_cells(["N11_m2_s2", "N11_m3_s2"], 4)
    assert sorted(h5py.File("results.h5")["cells"]) == ["N11_m2_s2", "N11_m3_s2", "abroad", "favourite", "guest"]


@pytest.mark.parametrize("size", [512, 4096])
def test_a_user_block(size):
    run(f"{JOB} --runs 3 -o bare.h5")
    block = b"made for the thesis\n".ljust(size, b".")
    Path("results.h5").write_bytes(block + Path("bare.h5").read_bytes())
    assert_cells(["N11_m2_s2", "N11_m3_s2"], 3)
    assert "would be lost" in run("mg_analyze bare.h5 -o results.h5", code=2)
    for name in ("results.h5", "bare.h5"):
        assert "played 2 runs" in run(f"{JOB} --runs 4 -o {name}")
    assert Path("results.h5").read_bytes().startswith(block)
    assert_same_datasets("results.h5", "bare.h5")


def test_additions_to_an_analysis_do_not_trouble_its_reader():
    run(f"{JOB} --runs 3")
    run("mg_analyze results.h5")
    with Analysis("analysis.h5") as analysis:
        before = [(cell.parameters, cell.value("sigma1")) for cell in analysis.values()]
    with h5py.File("analysis.h5", "r+") as file:
        add_everything(file, file[CELL])
        for group in ("volatility", "parameters"):
            file[f"{group}/mine/x"], file[f"{group}/fit"], file[f"{group}/lost"] = 1, [1.0], h5py.SoftLink("/gone")
    assert [(cell.parameters, cell.value("sigma1")) for cell in Analysis("analysis.h5").values()] == before


def test_mode_and_group_stay():
    outputs = ("results.h5", "analysis.h5", "ranks.csv")
    group = 12345 if os.geteuid() == 0 else max(os.getgroups(), default=os.getegid())
    for options in ("--runs 2", "--runs 3", "--runs 1 --overwrite"):
        run(f"{JOB} {options}")
        run("mg_analyze results.h5 --csv .")
        for name in outputs:
            if options == "--runs 2":
                os.chown(name, -1, group)
                os.chmod(name, 0o640)
            assert (os.stat(name).st_mode & 0o7777, os.stat(name).st_gid) == (0o640, group)


def test_a_file_with_no_write_bit_is_left_alone():
    run(f"{JOB} --runs 2")
    run("mg_analyze results.h5 --csv .")
    for name, commands in {"results.h5": [f"{JOB} --runs 3", f"{JOB} --runs 2 --overwrite"],
                           "analysis.h5": ["mg_analyze results.h5"],
                           "ranks.csv": ["mg_analyze results.h5 -o new.h5 --csv ."]}.items():
        os.chmod(name, 0o444)
        before = {path: path.stat().st_mtime_ns for path in Path().iterdir()}
        for command in commands:
            printed = run(command, code=2)
            assert f"{name}: it is write-protected" in printed and "--overwrite" not in printed
        assert {path: path.stat().st_mtime_ns for path in Path().iterdir()} == before
    assert "already complete" in run(f"{JOB} --runs 2")
    Path("volatility.png").touch(0o444)
    assert "write-protected" in run("mg_plot analysis.h5 --figure volatility --format png -o .", code=2)


def test_symbolic_links_are_followed_and_stay():
    Path("real").mkdir()
    for link, target in {"folder": "real", "results.h5": "folder/next", "real/next": "r.h5", "analysis.h5": "real/a.h5",
                         "ranks.csv": "real/k.csv", "loop": "loop", "lost": "gone/r.h5"}.items():
        os.symlink(target, link)
    for runs in (2, 3):
        run(f"{JOB} --runs {runs}")
        assert_cells(["N11_m2_s2", "N11_m3_s2"], runs)
    assert sorted(os.listdir("real")) == ["a.h5", "k.csv", "next", "r.h5"]
    assert all(map(os.path.islink, ("results.h5", "real/next", "analysis.h5", "ranks.csv")))
    for name, cause in {"loop": "loop of symbolic links", "folder": "not a regular file", "lost": "no folder"}.items():
        assert cause in run(f"{JOB} -o {name}", code=2) and cause in run(f"mg_analyze results.h5 -o {name}", code=2)


def test_another_hard_link_keeps_the_earlier_file_with_a_warning():
    run(f"{JOB} --runs 2")
    os.link("results.h5", "backup.h5")
    assert "other hard links" in run(f"{JOB} --runs 3")
    assert [Results(name).attributes["runs"] for name in ("backup.h5", "results.h5")] == [2, 3]


def test_names_that_are_not_utf_8():
    name = os.fsdecode(b"caf\xe9")
    Path(f"{name}.txt").write_text("6 1\n2 3\n4 5\n")
    for runs in (2, 3):
        run(f"mg_ensemble -N 3 -m 2 --omega {name}.txt --steps 20 --runs {runs} -q -o {name}.h5")
    run(f"mg_analyze {name}.h5 -q -o {name}.a")
    with Results(f"{name}.h5") as results, Analysis(f"{name}.a") as analysis:
        texts = [results.attributes["command_line"], results.attributes["job"], *analysis.jobs[0]]
    assert all(rb"caf\xe9" in text.encode() for text in texts)
