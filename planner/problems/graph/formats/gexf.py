"""Gephi's GEXF, versions 1.1 to 1.3 (gexf.net)."""

from pathlib import Path
from xml.etree.ElementTree import Element

from planner.files.errors import InputError
from planner.files.safe_xml import read_xml
from planner.problems.graph.formats.attributes import (
    Attributes,
    FreeEdge,
    named_by_labels,
    project_of,
    with_one_direction,
)
from planner.problems.graph.formats.common import only_graph
from planner.problems.graph.model import GraphProject

_EDGE_TYPES = ("directed", "undirected", "mutual")
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


class _Declared:
    """The attributes that the file declares for its nodes, or for its edges."""

    def __init__(self, graph: Element, owner: str) -> None:
        self._titles: dict[str, str] = {}
        self._defaults: Attributes = {}
        for each in graph.iterfind(f"{{*}}attributes[@class='{owner}']/{{*}}attribute"):
            title = each.get("title") or each.get("id", "")
            self._titles[each.get("id", "")] = title
            if default := each.findtext("{*}default", "").strip():
                self._defaults[title] = default

    def values(self, element: Element, *own: str) -> Attributes:
        """With those of the element's own XML attributes that are named."""
        values = dict(self._defaults)
        for each in element.iterfind("{*}attvalues/{*}attvalue"):
            key = each.get("for") or each.get("id", "")
            values[self._titles.get(key, key)] = each.get("value", "")
        values.pop("networkx_key", None)  # It only tells parallel edges apart.
        return values | {name: element.attrib[name] for name in own if name in element.attrib}


def read(path: Path) -> GraphProject:
    root, notes = read_xml(path, "gexf", "GEXF file")
    graph = only_graph(root.findall("{*}graph"))
    nodes = _nodes(graph)
    names = named_by_labels(nodes)
    declared = _Declared(graph, "edge")
    default_type = graph.get("defaultedgetype", "undirected")
    edges = []
    one_way = []
    for number, edge in enumerate(graph.iterfind(".//{*}edge"), 1):
        ends = [edge.get(end, "") for end in ("source", "target")]
        for end in ends:
            if end not in names:
                raise InputError(f"Edge {number} ends at “{end:.40}”, which is no node's id.")
        edge_type = edge.get("type", default_type)
        if edge_type not in _EDGE_TYPES:
            raise InputError(
                f"Edge {number} has the type “{edge_type:.40}”. Use directed, undirected or mutual."
            )
        attributes = declared.values(edge, "weight", "label", "kind")
        edges.append(FreeEdge(names[ends[0]], names[ends[1]], attributes))
        one_way.append(edge_type == "directed")
    directed = any(one_way) or (default_type == "directed" and not edges)
    edges = with_one_direction(edges, one_way, notes)
    own = {"title": graph.get("name", ""), "directed": str(directed)}
    named = {names[key]: node for key, node in nodes.items()}
    return project_of(own, named, edges, notes + _omissions(graph))


def _nodes(graph: Element) -> dict[str, Attributes]:
    declared = _Declared(graph, "node")
    nodes: dict[str, Attributes] = {}
    for number, node in enumerate(graph.iterfind(".//{*}node"), 1):
        key = node.get("id", "")
        if not key or key in nodes:
            raise InputError(f"Node {number} has no id, or one that is taken: “{key:.40}”.")
        nodes[key] = declared.values(node, "label")
        if (position := node.find("{*}position")) is not None:
            nodes[key] |= {f"drawn_{axis}": position.get(axis, "0") for axis in "xy"}
    return nodes


def _omissions(graph: Element) -> list[str]:
    tags = {element.tag.rpartition("}")[2] for element in graph.iter()}
    attributes = {name for element in graph.iter() for name in element.attrib}
    notes = []
    if "spells" in tags or attributes & _TIMES:
        notes.append(
            "Its times were left out: every node and edge is read, with the last of its values."
        )
    nested = graph.find(".//{*}node/{*}nodes") is not None
    if nested or "parents" in tags or "pid" in attributes:
        notes.append("Its hierarchy was left out: nodes inside others are ordinary nodes.")
    if tags & {"color", "size", "shape", "thickness"}:
        notes.append("The colours, sizes and shapes of its drawing were left out.")
    return notes
