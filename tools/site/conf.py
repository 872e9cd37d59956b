"""Sphinx's configuration for the manual in docs/. tools/docs builds it."""
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "tools/python"), str(ROOT / "tools/site")]

from mg_ensemble import __version__  # noqa: E402 (it needs the path above)

project = "mg_ensemble"
release = __version__
extensions = ["myst_parser", "breathe", "cpp_header", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["example"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
myst_update_mathjax = False
breathe_projects = {"mg": str(Path(os.environ["MG_DOXYGEN_FOLDER"]) / "xml")}
breathe_default_project = "mg"
breathe_default_members = ("members", "undoc-members")
breathe_show_include = False
autodoc_member_order = "bysource"
autodoc_typehints = "description"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"mg_ensemble {release}"
html_show_copyright = False
html_show_sphinx = False
html_copy_source = False
mathjax_path = "mathjax/MathJax.js?config=TeX-AMS_SVG"


def copy_mathjax(app: Any, error: Exception | None) -> None:
    """Copy those parts of MathJax 2 into the site that typeset TeX as SVG, which needs no font files."""
    places = [Path(sys.prefix, "lib/mathjax"), Path("/usr/share/javascript/mathjax")]
    source = next((place for place in places if (place / "MathJax.js").exists()), None)
    if source is None:
        raise FileNotFoundError(f"MathJax 2 is in neither {places[0]} nor {places[1]}; try tools/docs --conda")
    target = Path(app.outdir, "_static/mathjax")
    for folder in ("extensions", "jax/element", "jax/input/TeX", "jax/output/PreviewHTML", "jax/output/SVG"):
        shutil.copytree(source / folder, target / folder, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("Asana*", "Gyre*", "Latin-Modern", "Neo-Euler", "STIX*"))
    (target / "config").mkdir(exist_ok=True)
    for file in ("MathJax.js", "config/TeX-AMS_SVG.js"):
        shutil.copyfile(source / file, target / file)


def repair_debian_theme(app: Any, error: Exception | None) -> None:
    """Debian's furo imports a style sheet from the web server's root, and ships its script without bundling it."""
    if error:
        return
    static = Path(app.outdir, "_static")
    style, script = static / "styles/furo.css", static / "scripts/furo.js"
    style.write_text(style.read_text().replace("@import url(/javascript/normalize.css/normalize.css);",
                                               "body { margin: 0; }"))
    first_line, _, rest = script.read_text().partition("\n")
    if first_line.startswith("import Gumshoe"):
        script.write_text((static / "scripts/gumshoe-patched.js").read_text() + rest)


def repair_function_pointers(app: Any) -> None:
    """Newer Doxygen splits a function pointer into "T(*)" and "(...)", where Breathe expects "T(*" and ")(...)"."""
    for file in Path(breathe_projects["mg"]).glob("*.xml"):
        text = file.read_text(encoding="utf-8")
        file.write_text(re.sub(r"(?s)\(\*\)(</type>.*?<argsstring>)", r"(*\1)", text), encoding="utf-8")


def setup(app: Any) -> None:
    """Sphinx calls this when it has read the configuration."""
    app.connect("builder-inited", repair_function_pointers)
    app.connect("build-finished", copy_mathjax)
    app.connect("build-finished", repair_debian_theme)
