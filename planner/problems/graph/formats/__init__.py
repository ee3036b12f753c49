"""The field's file formats for graphs. Each module reads text and writes it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError, naming
from planner.files.numbers import text_and_notes
from planner.files.validation import bad_cells
from planner.problems.graph.formats import (
    canad,
    dimacs,
    dot,
    edge_list,
    gexf,
    gml,
    graphml,
    matrices,
    metis,
    node_link,
    tsplib,
)
from planner.problems.graph.formats.common import Written
from planner.problems.graph.model import SCHEMA, GraphProject
from planner.problems.graph.network import Network, network_of
from planner.problems.kind import Reader, Writer


def _read(parse: Callable[[Path], GraphProject], path: Path) -> GraphProject:
    with naming(path):
        project = parse(path)
        if bad := list(bad_cells(SCHEMA, project.data)):
            raise InputError(cell.fault(SCHEMA) for cell in bad)
    return project


def _from_text(parse: Callable[[str], GraphProject]) -> Callable[[Path], GraphProject]:
    def parse_file(path: Path) -> GraphProject:
        text, notes = text_and_notes(path)
        project = parse(text)
        return replace(project, notes=(*notes, *project.notes))

    return partial(_read, parse_file)


def _writer(suffix: str, title: str, write: Callable[[Network, str], Written]) -> Writer:
    def to_file(project: GraphProject, path: Path, parts: Collection[str]) -> Sequence[str]:
        lines, notes = write(network_of(project.data), project.kind)
        write_bytes(path, "\n".join([*lines, ""]).encode())
        return notes

    return Writer(suffix, title, to_file, needs_plan=False, has_parts=False)


_read_edges = _from_text(edge_list.read)
_UNMISTAKABLE_READERS = (
    Reader(".tsp", "TSPLIB problem", _from_text(tsplib.read)),
    Reader(".atsp", "Asymmetric TSPLIB problem", _from_text(tsplib.read)),
    Reader(".graphml", "GraphML", partial(_read, graphml.read)),
    Reader(".gml", "GML", _from_text(gml.read)),
    Reader(".dot", "Graphviz DOT", _from_text(dot.read)),
    Reader(".gv", "Graphviz DOT", _from_text(dot.read)),
    Reader(".gexf", "GEXF", partial(_read, gexf.read)),
    Reader(".json", "Node-link graph", _from_text(node_link.read), node_link.claims),
    Reader(".edgelist", "Edge list", _read_edges),
    Reader(".edges", "Edge list", _read_edges),
    Reader(".csv", "Edge list", _read_edges, edge_list.looks_like_edges),
    Reader(".tsv", "Edge list", _read_edges, edge_list.looks_like_edges),
    Reader(".col", "DIMACS colouring problem", partial(_read, dimacs.read)),
    Reader(".gr", "DIMACS or PACE graph", partial(_read, dimacs.read)),
    Reader(".graph", "METIS graph", _from_text(metis.read)),
    Reader(".metis", "METIS graph", _from_text(metis.read)),
    Reader(".dow", "Canad network design problem", _from_text(canad.read)),
    Reader(".dcmst", "DCMST problem", partial(_read, matrices.read_dcmst)),
    Reader("", "DCMST problem", partial(_read, matrices.read_dcmst), matrices.is_dcmst),
)
READERS = (
    *_UNMISTAKABLE_READERS,
    Reader(".txt", "Edge list", _read_edges, edge_list.looks_like_edges),
)
CAUTIOUS_READERS = (
    *_UNMISTAKABLE_READERS,
    Reader(".txt", "Edge list", _read_edges, edge_list.is_surely_edges),
)
"""For a file that nobody has said is a graph. Other families read text that has only numbers."""
WRITERS = (
    _writer(".graphml", "Graph as GraphML", graphml.write),
    _writer(".gml", "Graph as GML", gml.write),
    _writer(".tsv", "Matrix of lengths", matrices.write_table),
    _writer(".tsp", "TSPLIB problem", tsplib.write),
    _writer(".col", "DIMACS colouring problem", dimacs.write_colouring),
    _writer(".gr", "DIMACS or PACE graph", dimacs.write_graph),
    _writer(".graph", "METIS graph", metis.write),
    _writer(".dow", "Canad problem", canad.write),
    _writer(".dcmst", "DCMST matrix", matrices.write_dcmst),
)
