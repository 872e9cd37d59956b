"""Prints docs/reference/options.md from the programs' --help, which comes from their own tables of options.

usage: python3 tools/site/option_page.py build/bin > docs/reference/options.md
"""
import os
import re
import subprocess
import sys
from pathlib import Path

PROGRAMS = ("mg_ensemble", "mg_analyze", "mg_plot", "mg_build", "mg_watchdog")
INTRODUCTION = """\
<!-- Do not edit. To update: python3 tools/site/option_page.py build/bin > docs/reference/options.md -->
# Options

This page is generated from the programs' own tables of options, and says the same as their `--help` and man pages.
[Input and limits](input.md) explains how values, job files and input files are read, and [Games](games.md) defines
the variants.
"""


def escaped(text: str) -> str:
    """Return text on one line, with options set as code and Markdown's special characters escaped."""
    plain = re.sub(r"([|*$<\[])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(?<![\w-])(--[a-z]+(?:-[a-z]+)*)", r"`\1`", plain)


def table_of(body: str, kind: str = "option") -> str:
    """Return the table of an indented list, in which two spaces or a line break end each entry's head."""
    rows = [f"| {kind} | meaning |", "| --- | --- |"]
    for entry in re.split(r"\n(?= {2}\S| {6}--)", body):
        head, text = re.split(r"\s{2,}|(?<=[A-Z]{3}) (?=[a-z])", entry.strip(), maxsplit=1)
        head = re.sub(r"^(-\w) [A-Z]+,", r"\1,", head)  # before Python 3.13, argparse repeats the placeholder
        rows.append("| `{}` | {} |".format(head.replace("|", "\\|"), escaped(text)))
    return "\n".join(rows)


def section_of(paragraph: str) -> str:
    """Return one paragraph of --help as Markdown."""
    title, _, body = paragraph.partition("\n")
    if title.lower().startswith("usage:"):
        return "```text\n{}\n```".format(" ".join(paragraph.split()[1:]))
    if title.startswith("  -"):
        return table_of(paragraph)
    if not title.endswith(":") or not body.startswith("  "):
        return escaped(paragraph)
    heading = f"**{title[:-1].capitalize()}**"
    if title.startswith("Example"):
        return "{}\n\n```sh\n{}\n```".format(heading, re.sub(r"(?m)^  ", "", body))
    return f"{heading}\n\n{table_of(body, 'option' if body.lstrip().startswith('-') else 'name')}"


def option_page(folder: Path) -> str:
    """Return the whole page, for the programs in a folder."""
    parts = [INTRODUCTION.rstrip()]
    for program in PROGRAMS:
        # On a wide line, argparse breaks no option at its hyphen.
        text = subprocess.run([folder / program, "--help"], capture_output=True, text=True, check=True,
                              env=os.environ | {"COLUMNS": "1000"}).stdout
        parts += [f"## {program}", *map(section_of, text.strip().split("\n\n"))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(option_page(Path(sys.argv[1])), end="")
