"""What a method is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from planner.search.compiled import Ints
from planner.search.core.search import Search


@dataclass(frozen=True)
class NoParameters:
    """The parameters of a method that has none."""


@dataclass(frozen=True)
class Method:
    """A search algorithm as the command line, the window and Compare offer it."""

    name: str
    """What `--method` takes. Once released, it never changes."""
    about: str
    """One sentence for `planner list` and the window."""
    parameters: type
    """A frozen dataclass whose fields are all declared with `column`."""
    search: Callable[[Search[Any, Any], Any], None]
    """Called once in each thread, with a search at its first solution and the parameters."""
    first: Callable[[Any], Ints] | None = None
    """Its own way to a first solution, for a run that is given no plan."""
    rehearse: Callable[[Any], object] | None = None
    """Calls the kernels that a short run on a tiny problem might not reach, to compile them."""
    needs_components: bool = False
    """Whether the problem must have an `encoding`."""
    objection: Callable[[Any], str] | None = None
    """Why it does not suit a problem, or nothing if it does."""
    fault: str = ""
    """Why a plug-in cannot be used at all."""
