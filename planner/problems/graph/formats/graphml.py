"""GraphML (Brandes et al., 2002)."""

from pathlib import Path
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from planner.files.errors import InputError
from planner.files.safe_xml import read_xml
from planner.files.tables import Row, Table
from planner.problems.graph.formats.attributes import (
    EDGES,
    NODES,
    Attributes,
    FreeEdge,
    attributes_of,
    lost_tables,
    project_of,
    with_one_direction,
)
from planner.problems.graph.formats.common import Written, only_graph
from planner.problems.graph.model import SCHEMA, GraphProject
from planner.problems.graph.network import Network

_TYPES = {bool: "boolean", int: "double", float: "double", str: "string"}


def read(path: Path) -> GraphProject:
    root, notes = read_xml(path, "graphml", "GraphML file")
    graph = only_graph(root.findall("{*}graph"))
    keys = root.findall("{*}key")
    if graph.find(".//{*}hyperedge") is not None:
        raise InputError("It has hyperedges. An edge in Planner joins two nodes.")
    if graph.find(".//{*}graph") is not None:
        notes.append("The graphs inside nodes were merged with the whole.")
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in keys}

    def defaults(owner: str) -> Attributes:
        found = (
            (key, key.findtext("{*}default"))
            for key in keys
            if key.get("for", "all") in (owner, "all")
        )
        return {names[key.get("id", "")]: text.strip() for key, text in found if text}

    def data(element: Element) -> Attributes:
        return {
            names.get(key := each.get("key", ""), key): " ".join("".join(each.itertext()).split())
            for each in element.findall("{*}data")
        }

    nodes = dict[str, Attributes]()
    usual = defaults("node")
    for node in graph.iterfind(".//{*}node"):
        if (name := node.get("id", "")) in nodes:
            raise InputError(f"Two nodes have the id “{name}”.")
        nodes[name] = usual | data(node)
    edges = []
    one_way = []
    usual = defaults("edge")
    default = "true" if graph.get("edgedefault") == "directed" else "false"
    for edge in graph.iterfind(".//{*}edge"):
        edges.append(FreeEdge(edge.get("source", ""), edge.get("target", ""), usual | data(edge)))
        one_way.append(edge.get("directed", default) in ("true", "1"))
    directed = any(one_way) or (default == "true" and not edges)
    edges = with_one_direction(edges, one_way, notes)
    return project_of(data(graph) | {"directed": str(directed)}, nodes, edges, notes)


def write(network: Network, kind: str) -> Written:
    keys: dict[str, str] = {}

    def data(owner: str, table: Table, row: Row) -> str:
        cells = []
        for name, value in attributes_of(table, row):
            if name != "directed":
                key = f"{owner}_{name}"
                keys[key] = f'for="{owner}" attr.name="{name}" attr.type="{_TYPES[type(value)]}"'
                text = str(value).lower() if isinstance(value, bool) else escape(str(value))
                cells.append(f'<data key="{key}">{text}</data>')
        return "".join(cells)

    graph = network.data
    body = [
        data("graph", SCHEMA.settings, graph.settings),
        *(f"<node id={quoteattr(n.name)}>{data('node', NODES, n)}</node>" for n in graph.nodes),
        *(
            f"<edge source={quoteattr(e.one)} target={quoteattr(e.other)}>"
            f"{data('edge', EDGES, e)}</edge>"
            for e in graph.edges
        ),
    ]
    return [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f'<key id="{key}" {traits}/>' for key, traits in keys.items()),
        f'<graph edgedefault="{"directed" if network.directed else "undirected"}">',
        *body,
        "</graph></graphml>",
    ], lost_tables(graph)
