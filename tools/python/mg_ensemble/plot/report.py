"""report.html: one page that needs no other file."""
import base64
import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

from ..analysis import Analysis
from .catalog import FIGURES
from .claims import TOLERANCE, Claim, Deviation, claims, deviations
from .selection import Cells, common, curves

STYLE = """
body { font: 16px/1.5 Georgia, serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #222; }
table { border-collapse: collapse; font-size: 0.9rem; }
th, td { text-align: left; vertical-align: top; padding: 0.4rem 0.7rem; border-bottom: 1px solid #ddd; }
td:not(:first-child) { min-width: 6.5rem; }
figure { margin: 0 0 2.5rem; } img { display: block; max-width: 100%; max-height: 44rem; margin: auto; }
small, figcaption { color: #555; } summary { cursor: pointer; }
pre { background: #f5f5f5; padding: 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.holds { color: #0072b2; } .mixed { color: #7a5c00; } .fails { color: #c04a00; }
"""


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str


def _percent(deviation: Deviation) -> str:
    value, error = deviation
    return f"{100 * value:+.1f}" + (f"&nbsp;±&nbsp;{100 * error:.1f}" if math.isfinite(error) else "") + "%"


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return "<table><tr>" + "".join(f"<th>{heading}</th>" for heading in headings) + f"</tr>\n{body}</table>"


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


def _claim_row(claim: Claim, found: dict[str, Deviation]) -> list[str]:
    failing = [f"{escape(name)}: {_percent(each)}" for name, each in found.items() if abs(each[0]) > TOLERANCE]
    worst = max(found, key=lambda name: abs(found[name][0]))
    verdict = "holds" if not failing else "fails" if len(failing) == len(found) else "mixed"
    where = f"<details><summary>not in {len(failing)}</summary>{_list(failing)}</details>" if failing else ""
    return [f"{escape(claim.statement)}<br><small>{escape(claim.measure)}</small>",
            f"{100 * statistics.median(abs(value) for value, _ in found.values()):.1f}%",
            f"{_percent(found[worst])}<br><small>{escape(worst)}</small>",
            f'<b class="{verdict}">{len(found) - len(failing)} of {len(found)}</b>{where}']


def _claims(cells: Cells) -> str:
    found = [(claim, deviations(claim, cells)) for claim in claims(cells)]
    untested = [escape(claim.statement) for claim, each in found if not each]
    return ("<h2>Where the theory holds</h2><p>The paper states no tolerance. Here a claim holds in a cell if its "
            f"deviation is within {TOLERANCE:.0%}. Errors are one standard error over runs.</p>"
            + _table(["Claim, and how it is measured", "Median size", "Largest", "Cells where it holds"],
                     [_claim_row(claim, each) for claim, each in found if each])
            + (f"<details><summary>Not tested by these cells</summary>{_list(untested)}</details>" if untested else ""))


def _minima(cells: Cells) -> str:
    rows = []
    for curve in curves(cells, "m"):
        calmest = min(curve, key=lambda cell: cell.value("sigma1"))
        if calmest not in (curve[0], curve[-1]):
            sigma1, error = calmest.value("sigma1"), calmest.error("sigma1")
            rows.append([escape(common(curve)), str(calmest.m),
                         f"{sigma1:.3f}" + (f" ± {error:.3f}" if math.isfinite(error) else ""),
                         f"{sigma1 / calmest.value('sigma1_coin'):.2f}"])
    return "<h2>The minimum of each curve</h2>" + _table(["Curve", "m", "σ₁", "σ₁ / coin toss"], rows) if rows else ""


def _figure(name: str, picture: Picture) -> str:
    entry = FIGURES[name]
    source = f" <small>(the paper's {entry.in_paper})</small>" if entry.in_paper else ""
    return (f'<h3 id="{name}">{entry.title}{source}</h3><figure><img alt="{entry.title}" '
            f'src="data:image/png;base64,{base64.b64encode(picture.png).decode()}">'
            f"<figcaption>{escape(picture.caption)} <code>--figure {name}</code></figcaption></figure>")


def report(analysis: Analysis, pictures: dict[str, Picture], skipped: dict[str, str]) -> str:
    cells, about, warnings = list(analysis.values()), analysis.attributes, analysis.warnings
    return "\n".join([
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Minority Game: {escape(analysis.path.name)}</title><style>{STYLE}</style></head><body>",
        "<h1>The Minority Game against the Crowd-Anticrowd theory</h1>",
        f"<p>{len(cells):,} cell{'s' * (len(cells) > 1)} and {sum(int(cell.value('runs')) for cell in cells):,} runs "
        f"from <code>{escape(str(analysis.path))}</code>. The paper is M. L. Hart and N. F. Johnson, "
        "<i>Crowd-Anticrowd Theory of Multi-Agent Minority Games</i>, arXiv:cond-mat/0212088.</p>",
        "" if about["complete"] else '<p class="fails"><b>These results are partial: a job had not ended.</b></p>',
        f'<details><summary class="fails">Warnings of the analysis: {len(warnings)}</summary>'
        f"{_list(map(escape, warnings))}</details>" if warnings else "",
        _claims(cells),
        _minima(cells),
        "<h2>Figures</h2>", *(_figure(name, picture) for name, picture in pictures.items()),
        "<h3>Not drawn</h3>" + _list(f"<code>{name}</code> needs {escape(need)}." for name, need in skipped.items())
        if skipped else "",
        "<h2>The job</h2>",
        *(f"<p><code>{escape(file)}</code></p><pre>{escape(job)}</pre>" for file, job in analysis.jobs),
        "<p><small>" + escape(f"mg_analyze {about['program_version']}, commit {about['commit']}") + "</small></p>",
        "</body></html>\n"])
