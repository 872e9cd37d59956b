"""Options, order and shared fixtures of the system tests."""
import os
import shutil
import tempfile

import pytest
from programs import BUILD, LONG_RUNS, SMALL_JOB, environment, run

# These files take longest, so they start first, and no worker is left alone with one of them at the end.
SLOWEST_FIRST = ["test_slurm", "test_resume", "test_gallery", "test_convergence", "test_docs", "test_figures",
                 "test_own_game", "test_silence", "test_install", "test_mg_build"]
# These exercise MPI and use nothing that only Open MPI has. "tools/check conda" runs them with MPICH too.
ANY_MPI = ["test_same_bits", "test_resume", "test_long_runs", "test_silence", "test_other_build"]


def pytest_addoption(parser):
    parser.addoption("--kills", type=int, default=20, help="how often the kill test kills a rank")
    parser.addoption("--long", action="store_true", default=False, help="also run the tests that take minutes")


def pytest_configure(config):
    # Two mpiruns that share a session folder can remove it under each other. The name is short, as it holds sockets.
    folder = tempfile.mkdtemp(prefix="mpi")
    config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
    os.environ.update(OMPI_MCA_orte_tmpdir_base=folder, PRTE_MCA_prte_tmpdir_base=folder)
    # The workers of pytest-xdist already fill the cores.
    os.environ.update(OMPI_MCA_mpi_yield_when_idle="1", OPENBLAS_NUM_THREADS="1")


@pytest.hookimpl(tryfirst=True)  # before -m selects by marker
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        items[:] = [item for item in items if not item.get_closest_marker("longer")]
    if "MG_OTHER_BUILD" not in os.environ:
        items[:] = [item for item in items if item.path.stem != "test_other_build"]
    for item in items:
        if item.path.stem in ANY_MPI:
            item.add_marker(pytest.mark.any_mpi)
    items.sort(key=lambda item: [*SLOWEST_FIRST, item.path.stem].index(item.path.stem))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """The results of SMALL_JOB, played without mpirun."""
    path = tmp_path_factory.mktemp("undisturbed") / "results.h5"
    run(f"mg_ensemble {SMALL_JOB} -o {path}")
    return path


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The same of LONG_RUNS."""
    path = tmp_path_factory.mktemp("unbroken") / "results.h5"
    run(f"mg_ensemble {LONG_RUNS} -o {path}")
    return path


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """Moved after the installation, so that no path in it can be a fixed one."""
    folder = tmp_path_factory.mktemp("install")
    run(f"cmake --install {BUILD} --prefix {folder}/first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def programs_of_this_build(monkeypatch):
    """For tests that call the Python package, which starts the programs itself."""
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)
    for name, value in environment(MG_BIN=str(BUILD / "bin")).items():
        monkeypatch.setenv(name, value)
