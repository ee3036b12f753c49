"""Tables as LaTeX, for the booktabs package."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from planner.files.disk import write_bytes
from planner.reports.report import Listing, as_text

_ESCAPES = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "*": "{*}"}
)


def write_latex(listings: Sequence[Listing], path: Path) -> None:
    write_bytes(path, "\n".join(line for each in listings for line in _table(each)).encode())


def _table(listing: Listing) -> Iterator[str]:
    def row(cells: Sequence[str | float]) -> str:
        return " & ".join(as_text(cell).translate(_ESCAPES) for cell in cells) + r" \\"

    columns = list(zip(listing.heads, *listing.rows, strict=True))
    sides = "".join("l" if all(isinstance(cell, str) for cell in each) else "r" for each in columns)
    caption = f"{listing.title}. {listing.lead}".strip().translate(_ESCAPES)
    yield from (
        r"\begin{table}\centering",
        rf"\caption{{{caption}}}",
        rf"\begin{{tabular}}{{{sides}}}",
    )
    yield from (r"\toprule", row(listing.heads), r"\midrule", *map(row, listing.rows))
    yield from (r"\bottomrule", r"\end{tabular}", r"\end{table}", "")
