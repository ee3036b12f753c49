"""Write the tutorials' workbooks to samples/tutorials/. Their people and places are invented.

They are laid out as a user would keep them, and not as Planner's templates are.
"""

import datetime
from collections.abc import Mapping, Sequence

from xlsxwriter import Workbook

from planner.files.disk import bundled

FOLDER = bundled("samples") / "tutorials"
CREATED = datetime.datetime(2027, 1, 1)
"""A fixed date, so that the same rows give the same bytes."""

Rows = Sequence[Sequence[object]]

CURRICULUM = [
    # Subject, the teachers of years 7 and 8, lessons a week, room, and budget code.
    ("Maths", "Ann Lee", "Omar Haddad", "5", "", "B10"),
    ("English", "Ben Okafor", "Clara Novak", "5", "", "B20"),
    ("Science", "Dev Patel", "Dev Patel", "2+1+1", "Lab", "B10"),
    ("French", "Eva Moreau", "Eva Moreau", "3", "", "B20"),
    ("History", "Clara Novak", "Ben Okafor", "3", "", "B20"),
    ("Geography", "Omar Haddad", "Ann Lee", "2", "", "B20"),
    ("Art", "Gina Rossi", "Gina Rossi", "2+1", "Studio", "B30"),
    ("Sport", "Hugo Berg", "Hugo Berg", "2+1", "Gym", "B30"),
]

ORDERS = [
    ("Order", "From", "To", "Product", "Tonnes", "Loads"),
    ("A1", "Alder Ridge", "Sawmill", "Sawlogs", 30, 3),
    ("A2", "Alder Ridge", "Pulp mill", "Pulpwood", 30, 2),
    ("B1", "Bear Creek", "Sawmill", "Sawlogs", 30, 2),
    ("C1", "Crow Hill", "Pulp mill", "Pulpwood", 30, 3),
    ("D1", "Deer Moss", "Sawmill", "Sawlogs", 36, 2),
    ("E1", "Elk Lake", "Pulp mill", "Pulpwood", 30, 2),
]
SITES = [
    ("Name", "Type", "Latitude", "Longitude", "Opens", "Closes", "Service minutes", "Bays"),
    ("Sawmill", "mill", 61.52, 14.05, "06:00", "18:00", 20, 1),
    ("Pulp mill", "mill", 61.66, 14.72, "06:00", "18:00", 20, 2),
    ("Alder Ridge", "landing", 61.80, 14.25, "", "", 30, 1),
    ("Bear Creek", "landing", 61.74, 14.88, "", "", 30, 1),
    ("Crow Hill", "landing", 61.63, 13.92, "", "", 30, 1),
    ("Deer Moss", "landing", 61.47, 14.80, "", "", 30, 1),
    ("Elk Lake", "landing", 61.40, 14.30, "", "", 30, 1),
    ("West yard", "home", 61.68, 14.12, "", "", "", ""),
    ("East yard", "home", 61.57, 14.56, "", "", "", ""),
]
TRUCKS = [
    ("Truck", "Driver", "Home", "Payload", "Gross weight", "From", "Until"),
    ("T1", "Anna Berg", "West yard", 38, 56, "05:30", "16:30"),
    ("T2", "Bo Lind", "West yard", 32, 48, "05:30", "16:30"),
    ("T3", "Cem Aydin", "East yard", 38, 56, "05:30", "16:30"),
    ("T4", "Dana Holm", "East yard", 32, 48, "05:30", "16:30"),
    ("T5", "Erik Sand", "East yard", 32, 48, "05:30", "16:30"),
]


def lessons() -> Rows:
    rows = [("Class", "Subject", "Teacher", "Per week", "Room", "Budget code")]
    for name in ("7A", "7B", "8A", "8B"):
        for subject, in_year_7, in_year_8, per_week, room, code in CURRICULUM:
            teacher = in_year_7 if name.startswith("7") else in_year_8
            rows.append((name, subject, teacher, per_week, room, code))
    return rows


def write_workbook(name: str, sheets: Mapping[str, Rows]) -> None:
    with Workbook(FOLDER / name) as book:
        book.set_properties({"created": CREATED})
        bold = book.add_format({"bold": True})
        for title, (header, *rows) in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, header, bold)
            for number, row in enumerate(rows, 1):
                sheet.write_row(number, 0, row)
            sheet.autofit()


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    write_workbook("lessons.xlsx", {"Lessons": lessons()})
    write_workbook("orders.xlsx", {"Orders": ORDERS, "Sites": SITES, "Trucks": TRUCKS})


if __name__ == "__main__":
    main()
