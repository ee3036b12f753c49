"""Changes by hand on the picture, to a graph without bad cells or to its answer."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from planner.files import edits
from planner.geo.coordinates import Points
from planner.problems.graph.crossings.check import positions_of
from planner.problems.graph.design.case import case_of
from planner.problems.graph.layers import layers_of
from planner.problems.graph.layout import cells_at, places_of
from planner.problems.graph.model import SCHEMA, Answer, Edge, GraphProject, Node
from planner.problems.graph.network import network_of


def free_name(project: GraphProject) -> str:
    """A number that no node has as its name."""
    taken = {node.name for node in project.data.nodes}
    return next(name for number in count(len(taken) + 1) if (name := str(number)) not in taken)


def with_layout_kept(project: GraphProject) -> GraphProject:
    """With the automatic layout written down, so that an edit does not shift the picture."""
    network = network_of(project.data)
    nodes = project.data.nodes
    if all(
        placed or node.drawn_x is not None
        for node, placed in zip(nodes, network.placed, strict=True)
    ):
        return project
    drawn = (
        node if placed else replace(node, **cells_at(network, place, False))
        for node, placed, place in zip(nodes, network.placed, places_of(network), strict=True)
    )
    return edits.with_data(project, nodes=tuple(drawn))


def laid_out(project: GraphProject) -> GraphProject:
    """With the automatic layout again, for the nodes that have no coordinates."""
    nodes = (replace(node, drawn_x=None, drawn_y=None) for node in project.data.nodes)
    return edits.with_data(project, nodes=tuple(nodes))


def with_node(project: GraphProject, name: str, place: Points) -> GraphProject:
    """It gets coordinates if any node has them, or it is the first."""
    network = network_of(project.data)
    node = replace(
        Node(name), **cells_at(network, place, network.located or bool(network.placed.any()))
    )
    return edits.with_data(project, nodes=(*with_layout_kept(project).data.nodes, node))


def with_layered_node(project: GraphProject, name: str, layer: str) -> GraphProject:
    return edits.with_data(project, nodes=(*project.data.nodes, Node(name, layer=layer)))


def with_edge(project: GraphProject, one: str, other: str) -> GraphProject:
    """Unless there is one already."""
    network = network_of(project.data)
    if network.edges_at(network.numbers((one, other))[None], network.directed)[0] >= 0:
        return project
    return edits.with_data(with_layout_kept(project), edges=(*project.data.edges, Edge(one, other)))


def moved(project: GraphProject, names: Collection[str], offset: Points) -> GraphProject:
    network = network_of(project.data)
    nodes = list(with_layout_kept(project).data.nodes)
    for node in network.numbers(names).tolist():
        place = places_of(network)[node] + offset
        nodes[node] = replace(nodes[node], **cells_at(network, place, network.placed[node]))
    return edits.with_data(project, nodes=tuple(nodes))


def without(project: GraphProject, names: Collection[str], edge: int | None) -> GraphProject:
    """Without these nodes and their edges, and without one more edge if that is given."""
    nodes = set(network_of(project.data).numbers(names).tolist())
    project = edits.delete_rows(
        SCHEMA, with_layout_kept(project), SCHEMA.table("edges"), () if edge is None else [edge]
    )
    return edits.delete_rows(SCHEMA, project, SCHEMA.table("nodes"), nodes)


def with_cells(project: GraphProject, names: Collection[str], **cells: Any) -> GraphProject:
    """These nodes with other cells in the table Nodes."""
    nodes = (replace(node, **cells) if node.name in names else node for node in project.data.nodes)
    return edits.with_data(project, nodes=tuple(nodes))


def with_required(project: GraphProject, edge: int, required: bool) -> GraphProject:
    return edits.set_cells(SCHEMA, project, SCHEMA.table("edges"), {edge: {"required": required}})


def with_answers(project: GraphProject, names: Collection[str], **cells: Any) -> GraphProject:
    """These nodes with another colour or part."""
    rows = {row.node: row for row in project.plan} | {name: Answer(name, **cells) for name in names}
    return replace(project, plan=tuple(rows.values()))


def toggled(project: GraphProject, edge: int) -> GraphProject:
    """A tree or design with the edge if it lacked it, and otherwise without."""
    network = network_of(project.data)
    if project.kind == "network-design":
        built = case_of(network).built(project.plan)[0]
        built[edge] ^= True
        return replace(project, plan=case_of(network).plan(built))
    ends = {network.names[end] for end in network.ends[edge]}
    rest = tuple(row for row in project.plan if {row.one, row.other} != ends)
    added = network.links(network.ends[[edge]]) if len(rest) == len(project.plan) else ()
    return replace(project, plan=rest + added)


def reordered(project: GraphProject, name: str, share: float) -> GraphProject:
    """With the node so far along its layer, from 0 to 1."""
    network = network_of(project.data)
    bottom = layers_of(network)
    node = network.index[name]
    positions = positions_of(network, project.plan).astype(float)
    positions[node] = share * (bottom == bottom[node]).sum() - 0.5
    return replace(
        project, plan=tuple(Answer(network.names[k]) for k in np.lexsort((positions, bottom)))
    )
