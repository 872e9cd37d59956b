"""Writes report.html, a single page with the figures and the verdicts on the paper's claims."""
import base64
import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from ..analysis_file import AnalysisFile
from .catalog import FIGURES
from .claims import TOLERANCE, Claim, Deviation, Finding, cells_to_read, claims, closing_claim, findings
from .evidence import CONFIDENCE, VERDICTS, minimum_cells
from .games import by_game
from .selection import Cell, Cells, curves, has_attendance, has_fixed_omega, is_unsettled, shared_label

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
    """A figure as the report shows it."""

    png: bytes  #: The image.
    caption: str  #: What it shows.
    cells: int = 0  #: The number of cells that it shows.
    names: tuple[str, ...] = ()  #: Their names.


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
            "fixed schedule. Its verdicts are about the measured steps, and may differ in the long run. "
            "Run it again with <code>--settle 1%</code>, or with a higher <code>--settle-cap</code>.</p>")


def _verdict(verdict: str, found: dict[str, Finding]) -> str:
    """Lists the cells with this verdict, the largest deviation first."""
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
            "judged as above. The last column compares with σ₁² instead, and so includes ⟨A⟩², which the crowds "
            "account for and σ₁ leaves out.</p>"
            + (_table(["Game", "Median size", "Largest", "Cells", "Median size against σ₁²"], rows) if rows else "")
            + ("<details><summary>Not tested, because they have no recorded K-ranks in the reduced space</summary>"
               f"{_list(untested)}</details>" if untested else ""))


def _with_error(cell: Cell, unit: float = 1) -> str:
    return f"{cell.value('sigma1') / unit:.3f} ± {cell.error('sigma1') / unit:.3f}"


def _minima(cells: Cells) -> str:
    long_enough = [curve for curve in curves(cells, "m") if len(curve) > 2]
    if not long_enough:
        return ""
    if cells[0].has("sigma1_coin") and not cells[0].has("at_minimum"):
        return "<h2>The minimum of each curve</h2><p>This analysis marks no minima. Run mg_analyze again.</p>"
    found = [(curve, tied) for curve in long_enough if (tied := minimum_cells(curve))]
    rows = []
    for curve, tied in found[:MOST_LISTED]:
        lowest = min(tied, key=lambda cell: cell.value("sigma1"))
        rows.append([escape(shared_label(curve)), " or ".join(str(cell.m) for cell in tied),
                     _marked(_with_error(lowest), any(map(is_unsettled, curve))),  # any of them may yet fall
                     _with_error(lowest, lowest.value("sigma1_coin"))])
    return ("<h2>The minimum of each curve</h2>"
            + (_table(["Curve", "m", "Lowest σ₁", "σ₁ / coin toss"], rows) if rows else "")
            + _more(len(found), MOST_LISTED, "curves")
            + (f"<p>In {len(long_enough) - len(found):,} of {len(long_enough):,} curves the errors support no minimum "
               "between the ends.</p>" if len(found) < len(long_enough) else ""))


def _figure(name: str, picture: Picture, cells: Cells) -> str:
    entry = FIGURES[name]
    source = f" <small>(the paper's {entry.in_paper})</small>" if entry.in_paper else ""
    shown = set(picture.names)
    missing = [escape(cell.name) for cell in cells if shown and cell.name not in shown]
    left_out = f"<details><summary>Cells left out: {len(missing):,}</summary>{_list(missing)}</details>" * bool(missing)
    return (f'<h3 id="{name}">{entry.title}{source}</h3><figure><img alt="{entry.title}" '
            f'src="data:image/png;base64,{base64.b64encode(picture.png).decode()}">'
            f"<figcaption>{escape(picture.caption)} <code>--figure {name}</code>{left_out}</figcaption></figure>")


def report(analysis: AnalysisFile, pictures: dict[str, Picture], skipped: dict[str, str], cells: Cells | None = None,
           filters: Mapping[str, object] | None = None) -> str:
    """Return the report as HTML.

    :param analysis: The analysis.
    :param pictures: The figures that were drawn, by name.
    :param skipped: What each of the other figures needs, by name.
    :param cells: The cells to report on. The default is all.
    :param filters: The filters that chose those cells.
    """
    cells = list(analysis.values()) if cells is None else cells
    about, warnings, jobs = analysis.attributes, analysis.warnings, analysis.jobs
    judged = [cell for cell in cells if has_attendance(cell)]
    where = " ".join(f"--where {name}={values}" for name, values in (filters or {}).items())
    return "\n".join([
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Minority Game: {escape(analysis.path.name)}</title><style>{STYLE}</style></head><body>",
        "<h1>The Minority Game against the Crowd-Anticrowd theory</h1>" if judged
        else f"<h1>The game {escape(str(cells[0].parameters.get('own_game')).partition('/')[0])}</h1>",
        f"<p>This report covers {len(cells):,} cell{'s' * (len(cells) > 1)} and "
        f"{sum(int(cell.value('runs')) for cell in cells):,} runs from <code>{escape(str(analysis.path))}</code>.",
        f"<code>{escape(where)}</code> leaves out its other {len(analysis) - len(cells):,} cells." if where else "",
        "The paper is M. L. Hart and N. F. Johnson, <i>Crowd-Anticrowd Theory of Multi-Agent Minority Games</i>, "
        "arXiv:cond-mat/0212088.</p>" if judged
        else "The game has only its own columns, so the claims of the Crowd-Anticrowd theory are not tested.</p>",
        "" if about["complete"] else '<p class="fails"><b>These results are partial: a job had not ended.</b></p>',
        f'<details><summary class="fails">Warnings of the analysis: {len(warnings)}</summary>'
        f"{_list([escape(warning) for warning in warnings])}</details>" if warnings else "",
        _unsettled(cells),
        *(section(judged) for section in (_claims, _closing_claim, _minima) if judged),
        "<h2>Figures</h2>", *(_figure(name, picture, cells) for name, picture in pictures.items()),
        "<details><summary>Figures that these cells do not allow</summary>"
        + _list([f"<code>{name}</code> needs {escape(need)}." for name, need in skipped.items()])
        + "</details>" if skipped else "",
        "<h2>The job</h2>",
        *(f"<p><code>{escape(file)}</code></p><pre>{escape(job)}</pre>" for file, job in jobs[:MOST_JOBS]),
        _more(len(jobs), MOST_JOBS, "files"),
        "<p><small>" + escape(f"mg_analyze {about['program_version']}") + "</small></p>",
        "</body></html>\n"])
