"""report.html: one page that needs no other file."""
import base64
import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from ..analysis_file import AnalysisFile
from .catalog import FIGURES
from .claims import TOLERANCE, Claim, Deviation, Finding, cells_to_read, claims, closing_claim, findings
from .evidence import CONFIDENCE, VERDICTS, calmest
from .games import by_game
from .selection import Cell, Cells, common, curves, has_fixed_omega, is_unsettled

MOST_LISTED, MOST_JOBS = 100, 20
STYLE = """
body { font: 16px/1.5 Georgia, serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #222; }
table { border-collapse: collapse; font-size: 0.9rem; }
th, td { text-align: left; vertical-align: top; padding: 0.4rem 0.7rem; border-bottom: 1px solid #ddd; }
td:not(:first-child) { min-width: 6.5rem; }
figure { margin: 0 0 2.5rem; } img { display: block; max-width: 100%; max-height: 44rem; margin: auto; }
small, figcaption { color: #555; } summary { cursor: pointer; } td small, td li { overflow-wrap: anywhere; }
pre { background: #f5f5f5; padding: 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.holds { color: #0072b2; } .undecided { color: #7a5c00; } .fails { color: #c04a00; }
"""


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str
    cells: int = 0  # how many it shows


def _percent(deviation: Deviation) -> str:
    value, error = deviation
    return f"{100 * value:+.1f}" + (f"&nbsp;±&nbsp;{100 * error:.1f}" if math.isfinite(error) else "") + "%"


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return "<table><tr>" + "".join(f"<th>{heading}</th>" for heading in headings) + f"</tr>\n{body}</table>"


def _more(count: int, most: int, things: str) -> str:
    return f"<p>{count - most:,} more {things} are left out.</p>" if count > most else ""


def _list(items: Sequence[str]) -> str:
    return ("<ul>" + "".join(f"<li>{item}</li>" for item in items[:MOST_LISTED]) + "</ul>"
            + _more(len(items), MOST_LISTED, "lines"))


def _marked(text: str, unsettled: bool) -> str:
    return escape(text) + "†" * unsettled


def _unsettled(cells: Cells) -> str:
    names = [_marked(cell.name, True) for cell in cells if is_unsettled(cell)]
    if not names:
        return ""
    return (f'<details><summary class="fails">† Not settled: {len(names):,} of {len(cells):,} cells</summary>'
            f"{_list(names)}</details><p>Such a cell reached the cap of <code>--settle</code>, or still drifts under a "
            "fixed schedule. What is said of it holds for the steps that were measured, and may not in the long run. "
            "Play it with <code>--settle 1%</code>, or with a higher <code>--settle-cap</code>.</p>")


def _verdict(verdict: str, found: dict[str, Finding]) -> str:
    """The cells that got it, largest deviation first."""
    names = sorted((name for name in found if found[name].verdict == verdict),
                   key=lambda name: -abs(found[name].deviation[0]))
    lines = [f"{_marked(name, found[name].unsettled)}: {_percent(found[name].deviation)}" for name in names]
    unsettled = sum(found[name].unsettled for name in names)
    heading = f"<b>{verdict} in {len(names):,}</b>" + (f" ({unsettled:,}†)" if unsettled else "")
    return f'<details><summary class="{verdict}">{heading}</summary>{_list(lines)}</details>' if names else ""


def _claim_row(claim: Claim, found: dict[str, Finding]) -> list[str]:
    sizes = {name: abs(finding.deviation[0]) for name, finding in found.items()}
    worst = max(sizes, key=lambda name: sizes[name])
    return [f"{escape(claim.statement)}<br><small>{escape(claim.measure)}</small>",
            f"{100 * statistics.median(sizes.values()):.1f}%",
            f"{_percent(found[worst].deviation)}<br><small>{_marked(worst, found[worst].unsettled)}</small>",
            "".join(_verdict(verdict, found) for verdict in VERDICTS)]


def _claims(cells: Cells) -> str:
    read, unread = cells_to_read(cells)
    rows, untested = [], []
    for claim in claims(cells):
        if found := findings(claim, read if claim.reads_ranks else cells):
            rows.append(_claim_row(claim, found))
        else:
            untested.append(escape(claim.statement))
    return ("<h2>Where the theory holds</h2><p>The paper states no tolerance. Here a claim holds in a cell if the "
            f"whole {CONFIDENCE:.0%} confidence interval of its deviation is within {TOLERANCE:.0%}, and fails if none "
            "of it is. Otherwise it is undecided, and needs more runs. Errors are one standard error over runs; for "
            "a sum over ranks, a bound on it."
            + (" A cell with a fixed Ω tests only what is claimed of each Ω: its errors leave out the spread between "
               "Ωs." if any(map(has_fixed_omega, cells)) else "")
            + (f" The claims on n_Q, n_K and f are judged on {len(read):,} evenly spread cells, and {unread:,} are "
               "left out." if unread else "") + "</p>"
            + (_table(["Claim, and how it is measured", "Median size", "Largest", "Cells"], rows) if rows else "")
            + (f"<details><summary>Not tested by these cells</summary>{_list(untested)}</details>" if untested else ""))


def _closing_claim(cells: Cells) -> str:
    rows, untested = [], []
    for game, members in by_game(cells).items():
        if not (found := findings(closing_claim(game), members)):
            untested.append(escape(game))
            continue
        sizes = [abs(cell.value("crowd_ratio") - 1) for cell in members if cell.has("crowd_ratio")]
        rows.append([*_claim_row(closing_claim(game), found),
                     f"{100 * statistics.median(sizes):.1f}%" if sizes else ""])
    if not rows and not untested:
        return ""
    return ("<h2>The closing claim: Eq. 13 in other games</h2><p>The paper closes by proposing its theory for games on "
            "networks and with other winning rules. The deviation is Eq. 13 / (⟨A²⟩/4) − 1 over the same steps, "
            "judged as above. Against σ₁² it also has the part of ⟨A⟩², which crowds account for and σ₁ leaves out.</p>"
            + (_table(["Game", "Median size", "Largest", "Cells", "Median size against σ₁²"], rows) if rows else "")
            + ("<details><summary>Not tested, for want of recorded K-ranks in the reduced space</summary>"
               f"{_list(untested)}</details>" if untested else ""))


def _with_error(cell: Cell, unit: float = 1) -> str:
    return f"{cell.value('sigma1') / unit:.3f} ± {cell.error('sigma1') / unit:.3f}"


def _minima(cells: Cells) -> str:
    long_enough = [curve for curve in curves(cells, "m") if len(curve) > 2]
    if not long_enough:
        return ""
    found = [(curve, tied) for curve in long_enough if (tied := calmest(curve))]
    rows = []
    for curve, tied in found[:MOST_LISTED]:
        lowest = min(tied, key=lambda cell: cell.value("sigma1"))
        rows.append([escape(common(curve)), " or ".join(str(cell.m) for cell in tied),
                     _marked(_with_error(lowest), any(map(is_unsettled, curve))),  # any might come to be lower
                     _with_error(lowest, lowest.value("sigma1_coin"))])
    return ("<h2>The minimum of each curve</h2>"
            + (_table(["Curve", "m", "Lowest σ₁", "σ₁ / coin toss"], rows) if rows else "")
            + _more(len(found), MOST_LISTED, "curves")
            + (f"<p>In {len(long_enough) - len(found):,} of {len(long_enough):,} curves the errors support no minimum "
               "between the ends.</p>" if len(found) < len(long_enough) else ""))


def _figure(name: str, picture: Picture, cells: int) -> str:
    entry = FIGURES[name]
    source = f" <small>(the paper's {entry.in_paper})</small>" if entry.in_paper else ""
    share = f" It shows {picture.cells:,} of the {cells:,} cells." if 0 < picture.cells < cells else ""
    return (f'<h3 id="{name}">{entry.title}{source}</h3><figure><img alt="{entry.title}" '
            f'src="data:image/png;base64,{base64.b64encode(picture.png).decode()}">'
            f"<figcaption>{escape(picture.caption)}{share} <code>--figure {name}</code></figcaption></figure>")


def report(analysis: AnalysisFile, pictures: dict[str, Picture], skipped: dict[str, str]) -> str:
    cells, about, warnings, jobs = list(analysis.values()), analysis.attributes, analysis.warnings, analysis.jobs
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
        f"{_list([escape(warning) for warning in warnings])}</details>" if warnings else "",
        _unsettled(cells),
        _claims(cells),
        _closing_claim(cells),
        _minima(cells),
        "<h2>Figures</h2>", *(_figure(name, picture, len(cells)) for name, picture in pictures.items()),
        "<h3>Not drawn</h3>" + _list([f"<code>{name}</code> needs {escape(need)}." for name, need in skipped.items()])
        if skipped else "",
        "<h2>The job</h2>",
        *(f"<p><code>{escape(file)}</code></p><pre>{escape(job)}</pre>" for file, job in jobs[:MOST_JOBS]),
        _more(len(jobs), MOST_JOBS, "files"),
        "<p><small>" + escape(f"mg_analyze {about['program_version']}") + "</small></p>",
        "</body></html>\n"])
