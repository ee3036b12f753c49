"""A report as one self-contained web page."""

from collections import defaultdict
from collections.abc import Iterator
from html import escape
from pathlib import Path

from planner.files.disk import write_bytes
from planner.reports.report import Box, Entry, Grid, Listing, Report, as_text
from planner.reports.svg import as_svg, chart_svg

_BESIDE_ROWS = 440, 380
_ALONE = 960, 640
"""The sizes of a sketch, in pixels."""
_STYLE = """
body { font: 14px system-ui, sans-serif; color: #1c2430; background: #fff; margin: 2em; }
nav p { line-height: 1.8; margin: .3em 0; } nav a { margin-inline-start: .7em; color: #1f5fbf; }
section { margin-top: 2.5em; overflow-x: auto; break-after: page; }
table { border-collapse: collapse; height: 1px; }
table.week { table-layout: fixed; width: 100%; max-width: 80em; }
table.week th:first-child { width: 8em; } table.wide { font-size: 11px; }
th, td { border: 1px solid #c3cad4; padding: 0; text-align: center; }
th, table.list td { padding: .3em .6em; } table.list td { text-align: start; }
th { background: #e4eaf2; white-space: pre-line; } td.off { background: #eef0f3; }
.cell { display: flex; flex-direction: column; height: 100%; }
.cell div { flex: 1; padding: .3em; align-content: center; print-color-adjust: exact; }
.cell small { display: block; } .warning { color: #a3260f; font-weight: bold; }
svg { float: right; margin: 0 0 1em 1em; border: 1px solid #c3cad4; }
svg.chart { float: none; max-width: 100%; height: auto; border: 0; }
@page { size: landscape; } @media print { nav, h1 { display: none; } section { margin: 0; } }
"""


def write_html(report: Report, path: Path) -> None:
    write_bytes(path, "\n".join(_document(report)).encode(errors="replace"))


def _document(report: Report) -> Iterator[str]:
    title = escape(report.title)
    yield '<!DOCTYPE html>\n<html><head><meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{title}</title><style>{_STYLE}</style></head>"
    yield f'<body><h1 dir="auto">{title}</h1><nav>'
    for chapter, section in enumerate(report.sections):
        links = (
            f'<a href="#p{chapter}-{number}"><bdi>{escape(page.title)}</bdi></a>'
            for number, page in enumerate(section.pages)
        )
        yield f"<p><b>{escape(section.title)}</b> {' '.join(links)}</p>"
    yield "</nav>"
    for chapter, section in enumerate(report.sections):
        for number, page in enumerate(section.pages):
            yield f'<section id="p{chapter}-{number}"><h2><bdi>{escape(page.title)}</bdi></h2>'
            if report.warning:
                yield f'<p class="warning">{escape(report.warning)}</p>'
            yield from _grid(page) if isinstance(page, Grid) else _listing(page)
            yield "</section>"
    yield "</body></html>\n"


def _tag(name: str, text: object, attributes: str = "") -> str:
    return f'<{name} dir="auto"{attributes}>{escape(str(text))}</{name}>'


def _grid(grid: Grid) -> Iterator[str]:
    yield f'<table class="{"wide" if grid.bands else "week"}">'
    if grid.bands:
        bands = (_tag("th", band, f' colspan="{grid.band_width}"') for band in grid.bands)
        yield f"<tr><th></th>{''.join(bands)}</tr>"
    yield f"<tr><th></th>{''.join(_tag('th', head) for head in grid.column_heads)}</tr>"
    cells = defaultdict(list)
    for box in grid.boxes():
        cells[box.row].append(_cell(box, (box.row, box.column) in grid.shaded))
    for row, head in enumerate(grid.row_heads):
        yield f"<tr>{_tag('th', head)}{''.join(cells[row])}</tr>"
    yield "</table>"


def _cell(box: Box, shaded: bool) -> str:
    if not box.entries:
        return '<td class="off"></td>' if shaded else "<td></td>"
    entries = "".join(map(_entry, box.entries))
    return (
        f'<td rowspan="{box.rows}" colspan="{box.columns}"><div class="cell">{entries}</div></td>'
    )


def _entry(entry: Entry) -> str:
    words = _tag("b", entry.title) + _tag("small", entry.detail)
    return f'<div style="background:{entry.fill}">{words}</div>'


def _listing(listing: Listing) -> Iterator[str]:
    yield _tag("p", listing.lead)
    if listing.sketch:
        yield from as_svg(listing.sketch, *(_BESIDE_ROWS if listing.heads else _ALONE))
    if listing.chart:
        yield from chart_svg(listing.chart, titled=False)
    if not listing.heads:
        return
    yield f'<table class="list"><tr>{"".join(_tag("th", head) for head in listing.heads)}</tr>'
    for row in listing.rows:
        yield f"<tr>{''.join(_tag('td', as_text(cell)) for cell in row)}</tr>"
    yield "</table>"
