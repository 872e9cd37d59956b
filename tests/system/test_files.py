"""The files in other hands: h5py, h5dump, Java, an older release, and the wrong program."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from mg_ensemble import InputError, Results
from programs import LATER_MEASURED, ROOT, assert_same_datasets, datasets, run, table

FORMAT_1 = ROOT / "tests/fixtures/format1.h5"


def test_results_describe_themselves(undisturbed):
    with h5py.File(undisturbed) as file:
        assert [file.attrs[name] for name in ("format_version", "stream_version", "complete", "ranks")] == [1, 1, 1, 1]
        assert "memory = 2, 5, 8" in file.attrs["job"] and "--runs 700" in file.attrs["command_line"]
        assert all(file[name].attrs["description"] for name in datasets(undisturbed))
        dense, sparse = file["cells/N101_m5_s3"], file["cells/N101_m8_s2/recorded"]
        assert [dense.attrs[name] for name in ("N", "m", "s", "space")] == [101, 5, 3, "rss"]
        assert np.array_equal(dense["sigma1"].dims[0][0], np.arange(700))
        assert dense["recorded/occupancy"].shape == (20, 200, 64) and "recorded/occupancy_rank" not in dense
        assert sparse["occupancy"].shape == sparse["occupancy_rank"].shape == (20, 200, 101)


def test_the_reader_lists_cells_and_expands_the_sparse_form(undisturbed):
    with Results(undisturbed) as results:
        assert [cell.name for cell in results.where(s=2)] == ["N101_m2_s2", "N101_m5_s2", "N101_m8_s2"]
        cell = results["N101_m8_s2"]
        n_k, ranks = cell.occupancy(run=3)[7], cell["recorded/occupancy_rank"][3, 7]
        assert n_k.shape == (512,) and np.array_equal(np.flatnonzero(n_k) + 1, ranks[ranks > 0])
        assert np.array_equal(n_k[n_k > 0], cell["recorded/occupancy"][3, 7, ranks > 0])
        with pytest.raises(KeyError, match="not recorded"):
            cell.occupancy(run=20)


def test_h5dump_and_the_java_library_read_everything():
    shutil.copy(FORMAT_1, "old.h5")
    run(f"mg_ensemble --config {ROOT}/jobs/variants/omega_table.ini --runs 2 --horizon 9")
    run("mg_ensemble --game evolutionary -m 2 --runs 2 -o evolutionary.h5")
    run("mg_analyze old.h5 results.h5 evolutionary.h5")
    library = next(Path("/usr/lib").glob("*/jni/libhdf5_java.so"), None) or pytest.skip("libhdf5-java is not installed")
    jars = ":".join(f"/usr/share/java/{name}.jar" for name in ("jarhdf5", "slf4j-api", "slf4j-nop"))
    for name in ("old.h5", "results.h5", "evolutionary.h5", "analysis.h5"):
        run(f"h5dump {name}")
        with h5py.File(name) as file:
            nodes = [file]
            file.visititems(lambda _, node: nodes.append(node))
            numbers = [values for values in datasets(name).values() if values.dtype.kind in "if"]
            expected = len(datasets(name)), sum(len(node.attrs) for node in nodes), sum(map(np.nansum, numbers))
        printed = run(f"java -cp {jars} -Djava.library.path={library.parent} "
                      f"{ROOT}/tests/system/ReadEverything.java {name}")
        assert tuple(map(float, printed.split())) == pytest.approx(expected)


def test_a_format_1_file_opens_whole_and_can_be_extended():
    with Results(FORMAT_1) as results:
        Path("job.ini").write_text(results.attributes["job"])
        means = {name: cell["sigma1"].mean() for name, cell in results.items()}
    run(f"mg_analyze {FORMAT_1} --csv .")
    assert {row["cell"]: float(row["sigma1"]) for row in table("volatility.csv")} == pytest.approx(means)
    shutil.copy(FORMAT_1, "results.h5")
    assert f"played {len(means)} runs" in run("mg_ensemble --config job.ini --runs 4")
    run("mg_ensemble --config job.ini --runs 4 -o fresh.h5")
    assert_same_datasets("results.h5", "fresh.h5", older_runs=3)


def test_a_stopped_format_1_job_goes_on():
    shutil.copytree(ROOT / "tests/fixtures/stopped", ".", dirs_exist_ok=True)
    with Results(FORMAT_1) as results:
        Path("job.ini").write_text(results.attributes["job"])
    assert "resuming with" in run("mg_ensemble --config job.ini")
    scales = ("agent", "slot", "pair", "column", "window", "window_start", "window_end")
    assert_same_datasets("results.h5", FORMAT_1, but_for=scales + LATER_MEASURED)


def test_a_stopped_format_1_job_can_be_extended_at_once():
    shutil.copytree(ROOT / "tests/fixtures/stopped", ".", dirs_exist_ok=True)
    with Results(FORMAT_1) as results:
        Path("job.ini").write_text(results.attributes["job"])
    wider = "mg_ensemble --config job.ini --runs 5 --history real,random"
    assert "resuming with" in run(wider)
    run(f"{wider} -o fresh.h5")
    with Results("results.h5") as extended, Results("fresh.h5") as fresh:
        assert list(extended) == list(fresh)
        for name, cell in extended.items():
            for dataset in ("seed", "sigma1", "predictability", "frozen", "recorded/attendance"):
                np.testing.assert_array_equal(cell[dataset], fresh[name][dataset])


def test_a_newer_format_is_refused_by_name():
    shutil.copy(FORMAT_1, "results.h5")
    with h5py.File("results.h5", "r+") as file:
        file.attrs["format_version"] = 4
    for command in ("mg_analyze results.h5", "mg_ensemble", "mg_ensemble --status"):
        assert "results.h5 has format_version 4" in run(command, code=2)
    with pytest.raises(InputError, match="format_version 4"):
        Results("results.h5")


@pytest.mark.parametrize("program, own, other", [("mg_analyze", "results.h5", "analysis.h5"),
                                                 ("mg_plot", "analysis.h5", "results.h5")])
def test_the_wrong_file_is_named_for_what_it_is(program, own, other):
    shutil.copy(FORMAT_1, "results.h5")
    run("mg_analyze results.h5")
    whole = Path(own).read_bytes()
    Path("cut.h5").write_bytes(whole[:len(whole) // 2])
    Path("text.h5").write_text("N,m,s\n")
    h5py.File("foreign.h5", "w").close()
    for name, cause in {"cut.h5": "truncated", "text.h5": "not an HDF5 file", "foreign.h5": "is an HDF5 file, but",
                        "missing.h5": "missing.h5", other: "input of mg_", f"{own} -o {own}": own}.items():
        printed = run(f"{program} {name}", code=2)
        assert cause in printed and len(printed.splitlines()) == 1
    assert Path(own).read_bytes() == whole


def test_an_omega_table_comes_back_unchanged():
    omega = np.random.default_rng(1).integers(0, 16, (11, 3))
    np.savetxt("omega.txt", omega)
    run("mg_ensemble -N 11 -m 3 --omega omega.txt --runs 2")
    assert np.array_equal(Results("results.h5")["N11_m3_s3"]["recorded/strategies"], [omega, omega])
    assert "omega.txt:1: " in run("mg_ensemble -N 11 -m 2 --omega omega.txt -o small.h5", code=2)
