"""The manual's commands, snippets and links."""
import os
import re
import shlex
import sys
from pathlib import Path

import nbclient
import nbformat
from programs import OVERSUBSCRIBE, PATIENCE, ROOT, run


def test_the_tutorial_runs_from_top_to_bottom():
    blocks = re.findall(r"```(bash|python)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    interpreters = {"bash": "bash -e", "python": sys.executable}
    printed = "".join(run(f"{interpreters[language]} -c {shlex.quote(code)}",
                          env={"PYTHONPATH": str(ROOT / "tools/python")} | OVERSUBSCRIBE)
                      for language, code in blocks)
    assert "<- minimum" in printed and printed.count("(1000, 512)") == 2
    assert Path("figures/report.html").exists() and Path("figures/thermal.pdf").exists()


def test_the_python_page_and_the_readme_run(programs_of_this_build):
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```(bash|python)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        code = "".join(code for language, code in blocks if language == "python")
        run(f"{sys.executable} -c {shlex.quote(code)}", env={"PYTHONPATH": str(ROOT / "tools/python")})
        assert Path("savit.pdf").exists()
        Path("savit.pdf").unlink()
    assert "every column is the stored one" in run(dict(blocks)["bash"])


def test_the_notebook_is_stored_without_outputs_and_runs(programs_of_this_build, monkeypatch):
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tools/python"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").absolute()))
    monkeypatch.setenv("IPYTHONDIR", str(Path("ipython").absolute()))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")  # for the kernel
    nbclient.NotebookClient(notebook, timeout=PATIENCE).execute()
    assert sum("image/png" in output.get("data", {}) for cell in code for output in cell.outputs) == 5


def test_every_link_leads_to_a_file():
    links = [page.parent / target for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
             for target in re.findall(r"]\((?!https?:)([^)#]+)", page.read_text())]
    assert links and [link for link in links if not link.exists()] == []
