"""All that the workspace shows of a plan, worked out away from the window's thread."""

from collections.abc import Callable, Iterator

from planner.files.memo import last_results
from planner.problems.graph.drawing import Drawing, Step
from planner.problems.graph.kinds import question_of
from planner.problems.graph.model import GraphProject
from planner.problems.graph.network import Network, network_of


@last_results
def _steps(network: Network, explore: Callable[[Network], Iterator[Step]]) -> list[Step]:
    return list(explore(network)) if network.size else []


class Picture:
    """One project's drawing, figures and answer. It holds no widget, so any thread can make it."""

    def __init__(
        self, project: GraphProject, walkthrough: int | None, done: int, settled: bool
    ) -> None:
        """With a walkthrough it shows so many of its steps. Only a settled plan is listed."""
        kind = question_of(project)
        network = network_of(project.data)
        self.project = project
        self.steps: list[Step] = []
        if walkthrough is None:
            marking = kind.marking(network, project.plan)
        else:
            _, explore = kind.walkthroughs[walkthrough]
            self.steps = _steps(network, explore)
            marking = kind.walked(network, self.steps[:done])
        self.drawing = Drawing(network, marking)
        self.sketch = self.drawing.sketch
        self.figures = kind.check(project.data, project.plan).figures if project.plan else ()
        self.listing = kind.listing(project) if project.plan and settled else None
