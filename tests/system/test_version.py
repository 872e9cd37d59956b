"""Everything that states the version agrees with the one place that defines it."""
import re

import h5py
import mg_ensemble
from programs import ROOT, run

VERSION = mg_ensemble.__version__


def test_the_programs_and_the_results_give_the_version_and_the_commit(prefix, undisturbed):
    with h5py.File(undisturbed) as file:
        commit, stored = file.attrs["commit"], file.attrs["program_version"]
    assert stored == (VERSION if commit == "unknown" else f"{VERSION}+{commit}")
    for program in ("mg_ensemble", "mg_analyze", "mg_plot", "mg_build"):
        assert run(f"{prefix}/bin/{program} --version").startswith(f"{program} {VERSION} (commit {commit}")


def test_the_citation_and_the_conda_recipe_have_the_version():
    for name in ("CITATION.cff", "tools/conda/recipe.yaml"):
        assert re.search(r'^ *version: "?([\d.]+)', (ROOT / name).read_text(), re.MULTILINE)[1] == VERSION
