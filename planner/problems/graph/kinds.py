"""The questions that can be asked of a graph, in the order in which the window offers them."""

from planner.problems.graph.colouring.kind import ColouringKind
from planner.problems.graph.crossings.kind import CrossingsKind
from planner.problems.graph.design.kind import DesignKind
from planner.problems.graph.model import GraphProject
from planner.problems.graph.partition.kind import PartitionKind
from planner.problems.graph.path.kind import PathKind
from planner.problems.graph.question import Question
from planner.problems.graph.tour.kind import TourKind
from planner.problems.graph.tree.kind import TreeKind

GRAPH_KINDS: tuple[Question, ...] = (
    TourKind(),
    TreeKind(),
    PathKind(),
    ColouringKind(),
    PartitionKind(),
    CrossingsKind(),
    DesignKind(),
)
_BY_NAME = {kind.name: kind for kind in GRAPH_KINDS}


def question_of(project: GraphProject) -> Question:
    return _BY_NAME[project.kind]
