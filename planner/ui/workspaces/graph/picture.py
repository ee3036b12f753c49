"""All that the workspace shows of a plan, worked out away from the window's thread."""

from collections.abc import Callable, Iterator
from typing import cast

from planner.files.memo import last_results
from planner.problems.graph.drawing import Drawing, Step
from planner.problems.graph.model import GraphProject
from planner.problems.graph.network import Network, network_of
from planner.problems.graph.question import Question
from planner.problems.registry import kind_named


@last_results
def _steps(network: Network, explore: Callable[[Network], Iterator[Step]]) -> list[Step]:
    return list(explore(network)) if network.size else []


class Picture:
    def __init__(
        self, project: GraphProject, walkthrough: int | None, done: int, settled: bool
    ) -> None:
        """With a walkthrough it shows so many of its steps. Only a settled plan is listed."""
        self.project, kind = project, cast(Question, kind_named(project.kind))
        network = network_of(project.data)
        self.steps = (
            [] if walkthrough is None else _steps(network, kind.walkthroughs[walkthrough][1])
        )
        marking = kind.marking(network, project.plan)
        if walkthrough is not None:
            marking = kind.walked(network, self.steps[:done])
        self.drawing = Drawing(network, marking)
        self.sketch = self.drawing.sketch
        self.figures = kind.check(project.data, project.plan).figures if project.plan else ()
        self.listing = kind.listing(project) if project.plan and settled else None
