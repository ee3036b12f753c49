"""Small OpenStreetMap extracts, laid out in kilometres at the equator."""

from xml.sax.saxutils import quoteattr

import numpy as np

from planner.geo.osm import read_roads
from planner.geo.profile import log_truck
from planner.geo.roads import TRUCK_SPEEDS
from planner.geo.routing import Router

KM = 1 / 111.195
"""In degrees."""
TRUCK = log_truck(40)


def tags_of(text):
    """From `key=value & key=value`."""
    return dict(pair.split("=", 1) for pair in text.split(" & ") if pair)


def write_map(path, nodes, ways, node_tags=None):
    """`ways` has each way's nodes and tags. They are primary roads, numbered from 1."""

    def xml(tags):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items())

    parts = []
    for node, (x, y) in nodes.items():
        tags = xml(tags_of((node_tags or {}).get(node, "")))
        parts.append(f'<node id="{node}" lon="{x * KM:.7f}" lat="{y * KM:.7f}">{tags}</node>')
    for number, (refs, text) in enumerate(ways, 1):
        inner = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        inner += xml({"highway": "primary", **tags_of(text)})
        parts.append(f'<way id="{number}">{inner}</way>')
    path.write_text(f'<osm version="0.6">{"".join(parts)}</osm>', encoding="utf-8")
    return read_roads(path)


def two_ways(folder, way="", node=""):
    """From (0, 0) to (12, 0) is 12 km along way 1 and its middle node, or 22 km round."""
    nodes = {1: (0, 0), 2: (1, 0), 3: (6, 0), 4: (11, 0), 5: (12, 0), 6: (1, 5), 7: (11, 5)}
    ways = [((2, 3, 4), way), ((1, 2, 6, 7, 4, 5), "")]
    return write_map(folder / "map.osm", nodes, ways, {3: node})


def router_on(roads, sites=((0, 0), (12, 0)), limits=()):
    return Router(roads, np.array(sites, float) * KM, TRUCK_SPEEDS, limits)


def there_and_back(roads, sites=((0, 0), (12, 0)), limits=(), vehicle=TRUCK):
    km = router_on(roads, sites, limits).matrices(vehicle)[0]
    return round(km[0, 1], 2), round(km[1, 0], 2)
