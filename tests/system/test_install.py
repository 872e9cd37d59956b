"""The product outside its checkout: a prefix, the Debian package, the library and the Python package."""
import re
import shutil
import sys
from pathlib import Path

import pytest
from programs import BUILD, ROOT, run

PROGRAMS = ("mg_ensemble", "mg_analyze", "mg_plot", "mg_build")


def assert_plays_the_paper(prefix):
    run(f"{prefix}/bin/mg_ensemble --config {prefix}/share/mg_ensemble/jobs/paper.ini --runs 2", ranks=2)
    assert re.search(r"Eq.13.*101 +12 +8 +2 ", run(f"{prefix}/bin/mg_analyze results.h5"), re.DOTALL)
    assert "drew partners" in run(f"{prefix}/bin/mg_plot analysis.h5 --figure partners --format png")
    for program in PROGRAMS:
        # The local conda environment lies in the build folder, but is a dependency like any other.
        content = (prefix / "bin" / program).read_bytes().replace(bytes(BUILD / "conda/env"), b"")
        assert bytes(BUILD) not in content


def test_the_installed_programs_play_the_papers_job(prefix):
    assert_plays_the_paper(prefix)


def is_built_on_debians_libraries():
    cache = (BUILD / "CMakeCache.txt").read_text()
    return shutil.which("dpkg-shlibdeps") and "\nISAL_INCLUDE_DIR:PATH=/usr/include\n" in cache


@pytest.mark.skipif(not is_built_on_debians_libraries(), reason="this build does not use Debian's libraries")
def test_the_debian_package_names_its_dependencies_and_works():
    run(f"cpack --config {BUILD}/CPackConfig.cmake")
    (package,) = Path().glob("mg-ensemble_*.deb")
    depends = run(f"dpkg-deb --field {package} Depends")
    for needed in ("openmpi-bin", "libhdf5", "libhwy", "libisal", "libboost-program-options", "python3-h5py"):
        assert needed in depends
    run(f"dpkg-deb --extract {package} root")
    assert_plays_the_paper(Path("root/usr").resolve())


def test_the_python_package_installs(undisturbed):
    shutil.copytree(ROOT / "tools/python", "source")
    run(f"{sys.executable} -m pip install --no-index --no-deps --no-build-isolation --target site ./source")
    script = f"import mg_ensemble; print(mg_ensemble.__file__, len(mg_ensemble.Results('{undisturbed}')))"
    printed = run(f'{sys.executable} -c "{script}"', env={"PYTHONPATH": "site"})
    assert printed.endswith("site/mg_ensemble/__init__.py 6\n")
    versions = [run(f"{program} --version", env={"PYTHONPATH": "site"}).split()[1]
                for program in ("site/bin/mg_plot", "mg_ensemble")]
    assert versions[0] == versions[1] and Path(f"site/mg_ensemble-{versions[0]}.dist-info").exists()


@pytest.mark.parametrize("program", PROGRAMS)
def test_help_man_page_completion_and_docs_have_the_same_options(prefix, program):
    completed = run(f"bash -c 'source {prefix}/share/bash-completion/completions/{program}; "
                    f"COMP_WORDS=({program} --); COMP_CWORD=1; _{program}; echo ${{COMPREPLY[@]}}'").split()
    assert "--output" in completed
    page = (prefix / f"share/man/man1/{program}.1").read_text().replace("\\-", "-")
    for text in (run(f"{program} --help"), page, (ROOT / "docs/reference/options.md").read_text()):
        assert [option for option in completed if option not in text] == []


def test_a_build_says_all_that_is_missing():
    printed = run(f"cmake -S {ROOT} -B build -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON",
                  code=1)
    assert "libopenmpi-dev" in printed and "libhdf5-dev" in printed and "libboost" not in printed
