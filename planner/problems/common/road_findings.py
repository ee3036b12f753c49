"""What the user should know of the ways by road, for any kind of problem that has them."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from planner.files.words import count, listing
from planner.geo.profile import Profile
from planner.geo.restrictions import Access
from planner.geo.road_rules import RoadRules, is_closed
from planner.geo.tables import RoadLimit
from planner.problems.common.findings import Finding, Level, Link

if TYPE_CHECKING:
    from planner.geo.routing import Router

FAR_METRES = 500
DETOUR_METRES = 50
"""A site that joins a road this much further than its nearest gets a note."""
MAX_OF_A_KIND = 20
"""More findings of one kind than this would bury the rest, and each can cost a search."""


def road_findings(
    router: "Router",
    vehicles: Collection[Profile],
    sites: Sequence[Link],
    hub: int,
    is_cut_off: NDArray[np.bool_],
) -> Iterator[Finding]:
    """`sites` are the router's, and `is_cut_off` marks those that cannot reach the site `hub`."""
    smallest = min(vehicles)
    cut_off = np.flatnonzero(is_cut_off).tolist()
    yield from _some(_far_sites(router, sites), "are far from any road")
    for site in cut_off[:MAX_OF_A_KIND]:
        text = f"{sites[site].name} is cut off: {_why_cut_off(router, smallest, hub, site)}"
        yield Finding(Level.WARNING, text, links=(sites[site],))
    if rest := [sites[site].name for site in cut_off[MAX_OF_A_KIND:]]:
        yield Finding(Level.WARNING, f"Also cut off: {listing(rest)}.")
    yield from _some(_moved_sites(router, vehicles, sites), "do not join their nearest road")
    yield from _some(_through_traffic(router, vehicles), "are driven through")
    yield from _some(_unapplied_tags(router, vehicles), "have tags that are not applied")
    yield from _lifted_rules(router, max(vehicles))
    if not router.roads.has_all_tags:
        yield Finding(
            Level.WARNING,
            "These roads were read by an earlier version, which left out barriers, heights and "
            "some lorry bans. Load the extract again to have them.",
        )


def hub_and_cut_off(seconds: NDArray[np.float64]) -> tuple[int, NDArray[np.bool_]]:
    """From matrices by layer: the best connected site, and those with no way there and back."""
    has_way = np.asarray(np.isfinite(seconds).any(axis=0))
    both_ways = has_way & has_way.T
    hub = int(both_ways.sum(axis=1).argmax())
    return hub, ~both_ways[hub]


def unused_limits(router: "Router | None", limits: Sequence[RoadLimit]) -> Iterator[Finding]:
    last_row = {limit.road: index for index, limit in enumerate(limits)}
    for index, limit in enumerate(limits):
        if router is None:
            cause = "has no effect, since travel is not by road"
        elif limit.road not in router.roads.ids:
            cause = "is not in the road network"
        elif last_row[limit.road] != index:
            cause = "has no effect, since a later row is for the same road"
        else:
            continue
        text = f"The limit on road {limit.road} {cause}."
        yield Finding(Level.WARNING, text, links=(Link("road_limits", row=index),))


def _some(findings: Iterator[Finding], what_others_do: str) -> Iterator[Finding]:
    yield from islice(findings, MAX_OF_A_KIND)
    if rest := list(findings):
        yield Finding(rest[0].level, f"Others {what_others_do} too: {len(rest):,} more.")


def _far_sites(router: "Router", sites: Sequence[Link]) -> Iterator[Finding]:
    off_road = router.nearest.off_road
    for site in np.flatnonzero((off_road > FAR_METRES) & np.isfinite(off_road)).tolist():
        km = off_road[site] / 1000
        text = f"{sites[site].name} is {km:,.1f} km from the nearest road. Check its place."
        yield Finding(Level.WARNING, text, links=(sites[site],))


def _why_cut_off(router: "Router", vehicle: Profile, hub: int, site: int) -> str:
    roads = router.roads
    layer = router.layer(vehicle)
    if np.isinf(layer.joins.off_road[site]):
        return "the map has only motorways and tunnels, which no site can join."
    obstacles = dict([*layer.obstacles(hub, site), *layer.obstacles(site, hub)])
    if not obstacles:
        return "no road leads both there and back."
    own_way = int(roads.way_at[layer.joins.entry[site]])
    parts = []
    if all(each.access is Access.CLOSED for each in layer.rules.way_passages(own_way)):
        is_private = any(value == "private" for _, value in roads.tag_sets[roads.way_tags[own_way]])
        parts.append("it is on a private road." if is_private else "its road is closed to trucks.")
    causes = listing((f"{roads.title(way)} [{cause}]" for way, cause in obstacles.items()), most=4)
    parts.append(f"{'The' if parts else 'the'} way there and back is barred on {causes}.")
    parts.append(
        "If trucks can pass, click the road on the map to open it or change its limit, or give "
        "it a row in Road limits."
    )
    return " ".join(parts)


def _moved_sites(
    router: "Router", vehicles: Collection[Profile], sites: Sequence[Link]
) -> Iterator[Finding]:
    roads = router.roads
    nearest = router.nearest
    layers = [router.layer(vehicle) for vehicle in sorted(vehicles)]
    off_road = np.array([layer.joins.off_road for layer in layers])
    for site in np.flatnonzero(off_road.max(axis=0) > nearest.off_road + DETOUR_METRES).tolist():
        layer = layers[off_road[:, site].argmax()]
        own_way, joined_way = roads.way_at[[nearest.entry[site], layer.joins.entry[site]]]
        passage = max(layer.rules.way_passages(own_way), key=lambda each: each.access)
        if passage.access is Access.CLOSED:
            cause = f"is barred [{passage.cause}]"
        else:
            cause = "has no open way both to and from the other roads"
        text = (
            f"{sites[site].name} joins {roads.title(joined_way)} by a straight line of "
            f"{layer.joins.off_road[site]:,.0f} m, since the nearer {roads.title(own_way)} "
            f"{cause}. Click a road on the map, or give it a row in Road limits, to open it."
        )
        yield Finding(Level.WARNING, text, links=(sites[site],))


def _through_traffic(router: "Router", vehicles: Collection[Profile]) -> Iterator[Finding]:
    causes = {
        int(layer.stretches.way[stretch]): layer.cause(stretch)
        for layer in map(router.layer, sorted(vehicles))
        for stretch in layer.graph.driven_through()
    }
    for way, cause in causes.items():
        text = (
            f"The only way between some sites is along {router.roads.title(way)}, which is for "
            f"destination traffic [{cause}]. Close it if trucks may not use it to reach them."
        )
        yield Finding(Level.WARNING, text, links=(Link("road_limits"),))


def _unapplied_tags(router: "Router", vehicles: Collection[Profile]) -> Iterator[Finding]:
    """Only for the roads on the quickest ways, as a large map has thousands."""
    tags_on: dict[str, set[str]] = {}
    for vehicle in sorted(vehicles):
        layer = router.layer(vehicle)
        driven = set(layer.stretches.way[layer.graph.is_driven].tolist())
        for way, tags in RoadRules(router.roads, vehicle, router.limits).unapplied().items():
            if way in driven:
                tags_on.setdefault(router.roads.title(way), set()).update(tags)
    roads_with: dict[tuple[str, ...], list[str]] = {}
    for title, found in tags_on.items():
        roads_with.setdefault(tuple(sorted(found)), []).append(title)
    for shared, titles in roads_with.items():
        text = (
            f"Trucks may be sent along {listing(titles, most=MAX_OF_A_KIND)}, where Planner cannot "
            f"apply {listing(f'[{tag}]' for tag in shared)}. Close the road if that bars them."
        )
        yield Finding(Level.WARNING, text, links=(Link("road_limits"),))


def _lifted_rules(router: "Router", vehicle: Profile) -> Iterator[Finding]:
    """A row that was typed to set one limit also lifts others, which may not be meant."""
    if not router.limits:
        return
    roads = router.roads
    mapped = RoadRules(roads, vehicle, ())
    edited = RoadRules(roads, vehicle, router.limits)
    for index, limit in enumerate(router.limits):
        ways = np.flatnonzero(roads.ids == limit.road).tolist()
        before, after = (
            {each.cause for way in ways for each in rules.passages_on(way) if each.cause}
            for rules in (mapped, edited)
        )
        if (lifted := sorted(before - after)) and not is_closed(limit):
            text = (
                f"Road limits overrides {count(len(lifted), 'tag')} of the map on "
                f"{roads.title(ways[0])}: {listing(f'[{tag}]' for tag in lifted)}."
            )
            yield Finding(Level.NOTE, text, links=(Link("road_limits", row=index),))
