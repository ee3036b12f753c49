"""A sketch or a chart as SVG, in a web page or a file of its own."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

import numpy as np

from planner.files.disk import write_bytes
from planner.reports import shapes
from planner.reports.chart import Chart
from planner.reports.inks import INK
from planner.reports.sketch import MARK_SIZE, MAX_LABELS, MAX_MINOR, SHAPES, Frame, Sketch

PICTURE_SIZE = 1000, 700
CHART_SIZE = 800, 440


def write_svg(sketch: Sketch, path: Path) -> None:
    write_bytes(path, "\n".join(as_svg(sketch, *PICTURE_SIZE)).encode())


def as_svg(sketch: Sketch, width: int, height: int) -> Iterator[str]:
    """The lines of an `svg` element that shows all of a sketch."""
    frame = Frame.around(sketch, width, height)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="11" role="img" aria-label="Picture">'
        f'<rect width="{width}" height="{height}" fill="#fff"/>'
    )
    for line in (*sketch.ground, *sketch.lines):
        steps = "".join(
            f"{'M' if begins else 'L'}{x:.1f} {y:.1f}"
            for (x, y), begins in zip(*frame.visible(line), strict=True)
        )
        dashes = ' stroke-dasharray="5 4"' if line.dashed else ""
        yield (
            f'<path d="{steps}" fill="none" stroke="{line.colour}" '
            f'stroke-width="{line.width}"{dashes}/>'
        )
    for dots in sketch.dots:
        steps = "".join(f"M{x:.1f} {y:.1f}h.01" for x, y in frame.visible_dots(dots))
        yield (
            f'<path d="{steps}" stroke="{dots.colour}" stroke-width="{dots.size}" '
            'stroke-linecap="round"/>'
        )
    for caption in (each for each in sketch.captions if each.fits(frame.scale)):
        x, y = frame.to_box(np.array([caption.x, caption.y]))
        yield (
            f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="middle" stroke="#fff" '
            f'stroke-width="4" paint-order="stroke">{escape(caption.text)}</text>'
        )
    yield from _marks(sketch, frame)
    if sketch.metres_a_unit:
        length, words = frame.scale_bar(sketch.metres_a_unit)
        yield f'<path d="M10 {height - 8}h{length:.0f}" stroke="#000" stroke-width="2"/>'
        yield f'<text x="10" y="{height - 13}">{words}</text>'
    yield (
        f'<text x="{width - 4}" y="{height - 5}" '
        f'text-anchor="end">{escape(sketch.credit)}</text></svg>'
    )


def _marks(sketch: Sketch, frame: Frame) -> Iterator[str]:
    minor = sum(mark.minor for mark in sketch.marks)
    for mark in reversed(sketch.marks):
        x, y = frame.to_box(np.array([mark.x, mark.y]))
        if mark.minor:
            if minor <= MAX_MINOR:
                yield (
                    f'<path d="M{x - 3:.1f} {y - 3:.1f}h6v6h-6z" '
                    f'fill="none" stroke="{mark.colour}"/>'
                )
            continue
        corners = " ".join(
            f"{x + MARK_SIZE * dx:.1f},{y + MARK_SIZE * dy:.1f}" for dx, dy in SHAPES[mark.shape]
        )
        yield f'<polygon points="{corners}" fill="{mark.colour}" stroke="{INK}"/>'
        if len(sketch.marks) - minor <= MAX_LABELS:
            yield (
                f'<text x="{x:.0f}" y="{y - 9:.0f}" '
                f'text-anchor="middle">{escape(mark.label)}</text>'
            )


def write_chart_svg(chart: Chart, path: Path) -> None:
    write_bytes(path, "\n".join(chart_svg(chart)).encode())


def chart_svg(chart: Chart, titled: bool = True) -> Iterator[str]:
    width, height = CHART_SIZE
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" role="img" '
        f'aria-label="{escape(chart.title)}"><rect width="{width}" height="{height}" fill="#fff"/>'
    )
    for shape in shapes.laid_out(chart, width, height, titled):
        ink = shapes.paper_colour(shape.colour)
        yield _text(shape, ink) if isinstance(shape, shapes.TextShape) else _path(shape, ink)
    yield "</svg>"


def _text(shape: shapes.TextShape, ink: str) -> str:
    turned = " rotate(-90)" if shape.upright else ""
    bold = ' font-weight="bold"' if shape.bold else ""
    return (
        f'<text transform="translate({shape.x:.1f} {shape.y:.1f}){turned}" y="4" fill="{ink}" '
        f'text-anchor="{shape.anchor}"{bold}>{escape(shape.text)}</text>'
    )


def _path(shape: shapes.PathShape, ink: str) -> str:
    stroked = f'fill="none" stroke="{ink}" stroke-width="{shape.width}"'
    look = stroked if shape.width else f'fill="{ink}"'
    if shape.dashes:
        look += f' stroke-dasharray="{" ".join(map(str, shape.dashes))}"'
    steps = " ".join(f"{x:.1f} {y:.1f}" for x, y in shape.points.tolist())
    return f'<path d="M{steps}" {look} opacity="{shape.strength:.2g}"/>'
