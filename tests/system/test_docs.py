"""The manual's commands, snippets and links."""
import re
import shlex
import sys
from pathlib import Path

from programs import ROOT, run


def test_the_tutorial_runs_from_top_to_bottom():
    blocks = re.findall(r"```(bash|python)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    interpreters = {"bash": "bash -e", "python": sys.executable}
    printed = "".join(run(f"{interpreters[language]} -c {shlex.quote(code)}",
                          env={"PYTHONPATH": str(ROOT / "tools/python"), "OMPI_MCA_rmaps_base_oversubscribe": "1"})
                      for language, code in blocks)
    assert "<- minimum" in printed and printed.count("(1000, 512)") == 2
    assert Path("figures/report.html").exists() and Path("figures/thermal.pdf").exists()


def test_every_link_leads_to_a_file():
    links = [page.parent / target for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
             for target in re.findall(r"]\((?!https?:)([^)#]+)", page.read_text())]
    assert links and [link for link in links if not link.exists()] == []
