"""The C++ folders and the Python modules stand in layers: each uses only those below it, and there is no cycle."""
import ast
import graphlib
import re
from collections import defaultdict

import pytest
from programs import ROOT

# From the bottom up. Those in one layer do not use each other.
FOLDERS = [["base"], ["model", "platform"], ["engines", "measure", "theory"], ["play"], ["job"], ["store"],
           ["analysis", "ensemble"], ["apps"]]
MODULES = [["environment", "filters", "transcript", "version"], ["files"], ["frames", "programs", "table_files"],
           ["analysis_file", "building", "keywords"], ["plot", "replay"], ["analysis"], ["analyzing"], ["results"],
           ["running"], ["__init__"]]
PACKAGE = ROOT / "tools/python/mg_ensemble"


def includes():
    """The files of the project that each C++ file includes, by their paths below src/ or include/."""
    files = {str(path.relative_to(ROOT / top)): path for top in ("src", "include")
             for path in (ROOT / top).rglob("*.[ch]pp")}
    return {name: set(re.findall(r'^\s*#\s*include ["<](.+?)[">]', path.read_text(), re.MULTILINE)) & files.keys()
            for name, path in files.items()}


def imports():
    """The modules that each module imports, even within a function or only for the type checker."""
    files = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
    found = {}
    for module, path in files.items():
        targets = []
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                parts = tuple(node.module.split(".")) if node.module else ()
                if node.level or parts[0] == PACKAGE.name:
                    base = module[:-node.level] + parts if node.level else parts[1:]
                    targets += [(*base, alias.name) if (*base, alias.name) in files else base for alias in node.names]
            elif isinstance(node, ast.Import):
                targets += [tuple(alias.name.split("."))[1:] for alias in node.names
                            if alias.name.split(".")[0] == PACKAGE.name]
        found["/".join(module)] = {"/".join(name if name in files else (*name, "__init__")) for name in targets}
    return found


def upward_uses(graph, layers):
    height = {name: index for index, layer in enumerate(layers) for name in layer}
    top = {name: name.split("/")[0] for name in graph}
    assert set(top.values()) - {"mg"} <= height.keys(), "a new folder or module needs its place in the layers"
    return sorted(f"{user} uses {used}" for user in graph for used in graph[user]
                  if "mg" not in (top[user], top[used]) and top[user] != top[used]
                  and height[top[used]] >= height[top[user]])


def cycle_in(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_a_cpp_folder_includes_only_from_the_layers_below():
    assert upward_uses(includes(), FOLDERS) == []


def test_the_public_headers_include_nothing_private():
    assert [(user, name) for user, used in includes().items() for name in used
            if user.startswith("mg/") and not name.startswith("mg/")] == []


@pytest.mark.parametrize("header, folder", [("mg/play.hpp", "play"), ("mg/ensemble.hpp", "ensemble")])
def test_no_folder_reaches_the_public_header_of_one_above_it(header, folder):
    graph, users, reached = includes(), {header}, set()
    while users != reached:
        reached = users
        users = reached | {name for name, used in graph.items() if used & reached}
    below = {name for layer in FOLDERS[:[folder in layer for layer in FOLDERS].index(True)] for name in layer}
    assert sorted(name for name in users if name.split("/")[0] in below) == []


def test_no_cycle_among_cpp_files_or_among_the_subfolders_of_a_folder():
    # Highway compiles a kernel for each instruction set by having it include itself.
    graph = {name: used - {name} for name, used in includes().items()}
    assert cycle_in(graph) is None
    subfolders = defaultdict(set)
    for user, used in graph.items():
        for name in used:
            here, there = user.rpartition("/")[0], name.rpartition("/")[0]
            if here != there and here.rpartition("/")[0] == there.rpartition("/")[0] != "":
                subfolders[here].add(there)
    assert subfolders and cycle_in(subfolders) is None


def test_a_python_module_imports_only_from_the_layers_below():
    assert upward_uses(imports(), MODULES) == []


def test_no_cycle_among_python_modules():
    graph = imports()
    assert "plot/output" in graph["analysis"]  # which is imported within a method
    assert cycle_in(graph) is None


def test_the_checks_see_a_fault():
    graph = {"files": {"results"}, "results": {"files"}}
    assert upward_uses(graph, MODULES) == ["files uses results"] and set(cycle_in(graph)) == {"files", "results"}
