"""Sites and tours as a sketch. Where streets are served, the driving between them is dashed."""

from collections.abc import Collection, Iterator

from planner.problems.routes.case import Action, DeliveryCase
from planner.problems.routes.tours import Tour
from planner.reports.sketch import INKS, Line, Mark, Sketch, joined

LOOKS = {
    "depot": ("house", "#7A3E9D"),
    "customer": ("circle", "#4B5666"),
    "place": ("diamond", "#6B7686"),
}
MAX_MAJOR = 60
THIN_ABOVE = 25


def ink_of(tour: Tour) -> str:
    return INKS[tour.shift.index % len(INKS)]


def tour_lines(tour: Tour, width: float) -> Iterator[Line]:
    ground = tour.case.ground
    ink = ink_of(tour)
    served = [
        ground.drawn[[c.site, c.leaves_from]] for c in tour.calls if c.action is Action.STREET
    ]
    drives = joined([ground.drawn_way(*leg) for leg in tour.legs])
    if served:
        yield Line(drives, ink, 1, dashed=True, aside=4)
        yield Line(joined(served), ink, width + 1.5)
    else:
        yield Line(drives, ink, width, aside=1.5 * bool(ground.travel.router))


def sketch_of(case: DeliveryCase, tours: Collection[Tour], alone: bool = False) -> Sketch:
    """`alone` leaves out the sites that these tours do not reach."""
    ground = case.ground
    data = case.data
    reached = {site for tour in tours for leg in tour.legs for site in leg}
    shown = sorted(
        reached if alone else range(len(data.sites)), key=lambda k: case.types[k] != "depot"
    )
    small = len(shown) > MAX_MAJOR or bool(data.streets)
    marks = [
        Mark(
            ground.drawn[k, 0],
            ground.drawn[k, 1],
            *LOOKS[case.types[k]],
            data.sites[k].name,
            small and case.types[k] != "depot",
        )
        for k in shown
    ]
    width = 2 if len(tours) <= THIN_ABOVE else 1.2
    lines = [line for tour in tours for line in tour_lines(tour, width)]
    ends = [ground.drawn[[ground.index[s.one], ground.index[s.other]]] for s in data.streets]
    return ground.picture(lines, marks, [Line(joined(ends), "#A0A7B1", 1.2)] * bool(ends))
