"""Making sense of a graph that came without saying what it is for."""

from collections.abc import Sequence
from dataclasses import replace

from planner.files.edits import with_data
from planner.problems.graph.model import Answer, Graph, GraphProject


def likeliest_kind(data: Graph, plan: Sequence[Answer] = ()) -> str:
    """By what the tables hold. A spanning tree can be asked of any graph."""
    settings = data.settings
    layered = settings.fixed != "none" or any(node.layer for node in data.nodes)
    if plan and plan[0].node:
        ordered = "crossings" if layered else "tour"
        return "colouring" if plan[0].colour else "partition" if plan[0].part else ordered
    signs = {
        "network-design": data.demands,
        "path": settings.from_ or settings.to,
        "spanning-tree": plan or settings.degree or any(node.degree for node in data.nodes),
        "crossings": layered,
        "colouring": data.colours
        or settings.objective != "colours"
        or any(edge.separation != 1 for edge in data.edges),
        "tour": all(edge.required for edge in data.edges)
        or settings.unjoined != "auto"
        or data.is_complete,
    }
    return next((kind for kind, sign in signs.items() if sign), "spanning-tree")


def without_mirrors(project: GraphProject) -> GraphProject:
    """A matrix gives every edge twice. It is directed if the two differ anywhere."""
    data = project.data
    size = len(data.nodes)
    by_ends = {(edge.one, edge.other): edge for edge in data.edges if edge.one != edge.other}
    loops = [edge for edge in data.edges if edge.one == edge.other]
    mirrored = all((other, one) in by_ends for one, other in by_ends)
    if not (by_ends and mirrored and len(by_ends) + len(loops) == len(data.edges)):
        return project
    notes = []
    weights = {edge.weight for edge in by_ends.values()}
    if len(by_ends) == size * (size - 1) and 0 in weights:
        if weights == {0, 1}:
            by_ends = {ends: edge for ends, edge in by_ends.items() if edge.weight}
            notes.append("The matrix has only 0 and 1, so a 0 is read as no edge.")
        else:
            notes.append("A 0 in the matrix is an edge of weight 0. For no edge, leave it blank.")
    symmetric = all(
        replace(edge, one=other, other=one) == by_ends.get((other, one))
        for (one, other), edge in by_ends.items()
    )
    if symmetric and not data.settings.directed:
        for one, other in list(by_ends):
            if (one, other) in by_ends:
                del by_ends[other, one]
        notes.append("Every edge was given in both directions, and is kept once.")
    elif not data.settings.directed:
        notes.append("Edges differ with their direction, so the graph is now directed.")
    if zero_loops := sum(edge.weight == 0 for edge in loops):
        notes.append(f"{zero_loops:,} zeros from a node to itself were left out.")
    project = with_data(
        project,
        settings=replace(data.settings, directed=data.settings.directed or not symmetric),
        edges=(*by_ends.values(), *(edge for edge in loops if edge.weight != 0)),
    )
    return replace(project, notes=(*project.notes, *notes))
