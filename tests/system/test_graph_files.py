"""Graphs and Ω tables as networkx, pandas and SciPy write them, and as Python objects."""
import gzip
import re
import shlex
import sys
from pathlib import Path

import h5py
import mg_ensemble as mg
import networkx as nx
import numpy as np
import pandas
import pytest
import scipy.io
from programs import assert_same_datasets, run

TINY = dict(m=2, s=2, runs=1, transient=0, steps=8, quiet=True)
JOB = "mg_ensemble -m 2 -s 2 --runs 1 --transient 0 --steps 8 --overwrite"
GRAPH = nx.Graph([(0, 3), (0, 5), (1, 2), (1, 3), (4, 5)])
GRAPH = nx.Graph({node: GRAPH[node] for node in sorted(GRAPH)})
LINKS = sorted(map(sorted, GRAPH.edges))


def stored(name, path="results.h5"):
    with h5py.File(path) as file:
        return file[name][()].tolist()


def test_files_that_other_programs_write_give_the_graph():
    nx.write_edgelist(GRAPH, "g.txt.gz")
    nx.write_pajek(GRAPH, "g.net")
    scipy.io.mmwrite("g.mtx", nx.to_scipy_sparse_array(GRAPH))
    nx.to_pandas_edgelist(GRAPH).assign(note="a, b", weight=1.0).iloc[:, ::-1].to_csv("g.tsv", sep="\t")
    Path("two.gz").write_bytes(gzip.compress(b"0 3\n0 5\n") + gzip.compress(b"1 2\n1 3\n4 5\n" * 9000))
    for name in ("g.txt.gz", "g.net", "g.mtx", "g.tsv", "two.gz"):
        printed = run(f"{JOB} -N 6 --network {name}")
        assert stored("network") == LINKS and "warning" not in printed
        assert re.search(rf"{name}: .* 6 agents .* 5 undirected links.* skipped", printed)
    Path("cut.gz").write_bytes(Path("two.gz").read_bytes()[:-3])
    assert "cut short" in run(f"{JOB} -N 6 --network cut.gz", code=2)


@pytest.mark.parametrize("write, name", [(nx.write_gml, "GML"), (nx.write_graphml, "GraphML"), (nx.write_gexf, "GEXF"),
                                         (nx.write_adjlist, "adjacency list"),
                                         (nx.write_multiline_adjlist, "multi-line adjacency list")])
def test_the_line_of_python_in_a_refusal_converts_the_file(write, name):
    write(GRAPH, "graph")
    printed = run(f"{JOB} -N 6 --network graph", code=2)
    assert name in printed
    run(f"{sys.executable} -c {shlex.quote(re.search('import networkx.*', printed)[0])}")
    run(f"{JOB} -N 6 --network edges.txt")
    assert stored("network") == LINKS


def test_an_omega_table_is_read_alike_at_every_m():
    Path("omega.gz").write_bytes(gzip.compress(b"2,6,2\n5,3,5\n40,6,0\n"))
    assert "3 agents with s = 2" in run("mg_ensemble -N 3 -m 2 --omega omega.gz --dry-run")
    assert "an index at the smallest m" in run("mg_ensemble -N 3 -m 2,6 --omega omega.gz --dry-run", code=2)


def test_data_frames_and_graphs_are_played_and_their_stored_jobs_run_again(programs_of_this_build):
    omega = np.arange(12).reshape(6, 2) % 7
    named = nx.relabel_nodes(GRAPH, dict(enumerate("fedcba")))
    for number, (network, table) in enumerate([
            (pandas.DataFrame(LINKS), pandas.DataFrame(omega)), (GRAPH, omega), (named, omega.tolist()),
            (nx.relabel_nodes(GRAPH, lambda node: node + 1), omega), (GRAPH.edges, omega),
            (nx.to_pandas_edgelist(GRAPH).assign(note="x"), pandas.DataFrame(omega, columns=["s1", "s2"]))]):
        results = mg.run(f"{number}.h5", N=6, network=network, omega=table, **TINY)
        assert stored("network", f"{number}.h5") == LINKS and stored("omega", f"{number}.h5") == omega.tolist()
    Path("again.ini").write_text(results.file.attrs["job"])
    assert run("mg_ensemble --config again.ini -q") == ""
    assert_same_datasets("results.h5", "0.h5")


def test_a_graph_gives_n_and_warns_of_what_is_not_played(programs_of_this_build):
    graph = nx.DiGraph([(0, 1, {"weight": 3})])
    graph.add_node(2)
    with pytest.warns(UserWarning) as caught:
        assert list(mg.run(network=graph, **TINY)) == ["N3_m2_s2"]
    assert [word for word in ("weights", "directed") for each in caught if word in str(each.message)] == [
        "weights", "directed"]
    with pytest.raises(mg.InputError, match="a dict is not a table"):
        mg.run(network={0: [1]}, **TINY)


def test_a_stored_job_larger_than_an_ordinary_job_file_runs_again(programs_of_this_build):
    links = np.transpose(np.triu_indices(500, 1))
    Path("again.ini").write_text(mg.run("first.h5", N=500, network=links, **TINY).file.attrs["job"])
    assert Path("again.ini").stat().st_size > 2 ** 20
    run("mg_ensemble --config again.ini")
    assert stored("network") == links.tolist()
