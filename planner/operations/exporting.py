"""Writing a project in the format that a file's extension names."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

from planner.files import project_file
from planner.files.cells import unknown_name
from planner.files.disk import resolved
from planner.files.errors import InputError
from planner.files.project import AnyProject, reservation
from planner.files.sheets import write_csv
from planner.files.words import listing
from planner.files.workbooks.writing import write_tables
from planner.problems.kind import AnyKind, Writer
from planner.problems.registry import kind_named
from planner.render.system import require_libraries
from planner.reports.chart import Chart
from planner.reports.html import write_html
from planner.reports.report import Listing, Report, Section
from planner.reports.sketch import Sketch
from planner.reports.svg import write_chart_svg, write_svg
from planner.reports.xlsx import write_xlsx

TABLES = "tables"
"""The part that makes an XLSX export the data tables, which import again, instead of pages."""
_WITH_WARNING = (".pdf", ".html", ".xlsx")
"""The formats whose pages say themselves what an import left out."""


def writers(kind: AnyKind) -> list[Writer]:
    needs_plan = kind.pages_need_plan
    pictures = (
        Writer(".png", "Picture", partial(_png, kind), needs_plan, has_parts=False),
        Writer(".svg", "Drawing", partial(_svg, kind), needs_plan, has_parts=False),
    )
    return [
        Writer(".pdf", "PDF pages", partial(_pdf, kind), needs_plan),
        Writer(".xlsx", "Excel workbook", partial(_xlsx, kind)),
        Writer(".html", "Web page", partial(_html, kind), needs_plan),
        Writer(".csv", "CSV list", partial(_csv, kind), has_parts=False),
        *(pictures if kind.picture_part in kind.report_parts else ()),
        *kind.writers,
    ]


def save(project: AnyProject, path: Path) -> None:
    project_file.save_project(project, kind_named(project.kind).schema, path)


def write_template(kind: AnyKind, path: Path) -> None:
    write_tables(kind.new(), kind.schema, path, template=True)


def check_request(project: AnyProject, path: Path, parts: Collection[str]) -> None:
    """Refuse now what `export` would refuse, so that no solve is wasted."""
    kind = kind_named(project.kind)
    suffixes = [project_file.SUFFIX, *(writer.suffix for writer in writers(kind))]
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Its extension names no format. Use {listing(suffixes, 'or', 40)}.", path)
    if not resolved(path).parent.is_dir():
        raise InputError("Its folder does not exist.", path)
    if path.suffix.lower() != project_file.SUFFIX and _is_source(project, path):
        raise InputError(
            "It holds your data, which the export would replace. Choose another name.",
            path,
        )
    if path.suffix.lower() in (".pdf", ".png"):
        require_libraries(window=False)
    known = kind.schema.known(project.data)
    for key, colon, name in (part.partition(":") for part in parts):
        if (key, colon, path.suffix.lower(), len(parts)) == (TABLES, "", ".xlsx", 1):
            continue
        if key not in kind.report_parts or (colon and key not in known):
            options = listing(kind.report_parts, "or")
            raise InputError(
                f"There is no part “{key}{colon}”. Use {options}, or for .xlsx, {TABLES} alone."
            )
        if colon and name not in known[key]:
            raise InputError(unknown_name(name, kind.schema.table(key).title, known[key]))


def _is_source(project: AnyProject, path: Path) -> bool:
    """Also under another name, as a link or in other capitals."""
    return path.exists() and any(each.exists() and path.samefile(each) for each in project.sources)


def has_content(project: AnyProject, path: Path, parts: Collection[str]) -> bool:
    """Whether the format has something to show, as most have not without a plan."""
    needing = (w.suffix for w in writers(kind_named(project.kind)) if w.needs_plan)
    return bool(project.plan) or TABLES in parts or path.suffix.lower() not in needing


def export(project: AnyProject, path: Path, parts: Collection[str] = ()) -> list[str]:
    """No parts means the usual ones. Returns notes on whatever the format left out or assumed."""
    kind = kind_named(project.kind)
    suffix = path.suffix.lower()
    check_request(project, path, parts)
    if suffix == project_file.SUFFIX:
        save(project, path)
        return []
    if TABLES in parts:
        write_tables(project, kind.schema, path)
        left = (t.title for t, rows in kind.schema.contents(project.data) if t.bulky and rows)
        return [f"{title} does not fit in a workbook, and is left out." for title in left]
    writer = next(writer for writer in writers(kind) if writer.suffix == suffix)
    kind.require_good_data(project)
    if not has_content(project, path, parts):
        raise InputError("There is no plan to export yet. Solve first.", path)
    usual = [part for part in kind.report_parts if part not in kind.parts_on_request]
    notes = list(writer.write(project, path, parts or usual))
    if project.left_out and suffix not in _WITH_WARNING:
        notes.append(reservation(project.left_out))
    return notes


def pages(kind: AnyKind, project: AnyProject, parts: Collection[str]) -> Report:
    report = _report(kind, project, parts)
    if not report.sections:
        raise InputError("The chosen pages are all empty.")
    return report


def _report(kind: AnyKind, project: AnyProject, parts: Collection[str]) -> Report:
    report = kind.report(project, parts)
    return replace(report, warning=f"{report.warning} {reservation(project.left_out)}".strip())


def _pdf(kind: AnyKind, project: AnyProject, path: Path, parts: Collection[str]) -> list[str]:
    from planner.render.pdf import write_pdf

    write_pdf(pages(kind, project, parts), path)
    return []


def _html(kind: AnyKind, project: AnyProject, path: Path, parts: Collection[str]) -> list[str]:
    write_html(pages(kind, project, parts), path)
    return []


def _xlsx(kind: AnyKind, project: AnyProject, path: Path, parts: Collection[str]) -> list[str]:
    report = _report(kind, project, [part for part in parts if part != kind.picture_part])
    rows = kind.listing(project)
    write_xlsx(replace(report, sections=[*report.sections, Section(rows.title, [rows])]), path)
    return []


def _csv(kind: AnyKind, project: AnyProject, path: Path, parts: Collection[str]) -> list[str]:
    rows = kind.listing(project)
    write_csv(path, [rows.heads, *rows.rows])
    return []


def _picture(kind: AnyKind, project: AnyProject) -> Sketch | Chart:
    page = pages(kind, project, [kind.picture_part]).sections[0].pages[0]
    picture = page.sketch or page.chart if isinstance(page, Listing) else None
    assert picture
    return picture


def _png(kind: AnyKind, project: AnyProject, path: Path, parts: Collection[str]) -> list[str]:
    from planner.render.chart import write_chart_png
    from planner.render.png import write_png

    picture = _picture(kind, project)
    if isinstance(picture, Chart):
        write_chart_png(picture, path)
    else:
        write_png(picture, path)
    return []


def _svg(kind: AnyKind, project: AnyProject, path: Path, parts: Collection[str]) -> list[str]:
    picture = _picture(kind, project)
    if isinstance(picture, Chart):
        write_chart_svg(picture, path)
    else:
        write_svg(picture, path)
    return []
