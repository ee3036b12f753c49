"""The parameters of colouring's own methods. `auto` has them all."""

from dataclasses import dataclass

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.search.parts.cooling import temperature_column

_STEPS = Integer(1, 1_000_000)


@dataclass(frozen=True)
class CommonParameters:
    """Tabucol's tenure, and the annealing that takes its place when colours are restricted."""

    tenure: int = column(
        "Tenure",
        Integer(1, 1_000_000),
        "A node may not have its old colour for up to so many steps, drawn at random.",
        default=10,
    )
    tenure_factor: float = column(
        "Tenure factor",
        Number(0, 100),
        "The steps that each node in conflict adds to the tenure.",
        default=0.6,
    )
    temperature: float = temperature_column(
        "Temperature", 0.5, "With allowed colours: at the start of each annealing."
    )
    cooling: float = column(
        "Cooling",
        Number(0.01, 1),
        "With allowed colours: what is left of the temperature after a stage.",
        default=0.85,
    )
    stages: int = column(
        "Stages", Integer(1, 1000), "With allowed colours: those of each annealing.", default=8
    )


@dataclass(frozen=True)
class TabucolParameters(CommonParameters):
    """How long the runs are, when tabu search works alone."""

    first_run: int = column(
        "First run",
        _STEPS,
        "With channels, or tabucol: the steps of the first run, for each node.",
        default=50,
    )
    run_growth: float = column(
        "Run growth",
        Number(0, 10),
        "With channels, or tabucol: the share by which each run is longer than the last.",
        default=0.25,
    )


@dataclass(frozen=True)
class MemeticParameters(CommonParameters):
    """How long each child is improved, and how the two parents are kept apart."""

    cycle: int = column(
        "Cycle",
        Integer(1, 10_000),
        "For the fewest colours: the generations after which an earlier elite replaces a parent.",
        default=10,
    )
    steps: int = column(
        "Steps",
        _STEPS,
        "For the fewest colours: a child's tabu steps for each node, until the first restart.",
        default=20,
    )
    min_steps: int = column(
        "Minimum steps",
        _STEPS,
        "For the fewest colours: each restart draws Steps anew on a log scale, from this up.",
        default=3,
    )
    max_steps: int = column(
        "Maximum steps",
        _STEPS,
        "For the fewest colours: a restart draws Steps up to this.",
        default=100,
    )
    similarity: float = column(
        "Similarity",
        Number(0, 1),
        "For the fewest colours: two parents count as one if they share this part of the nodes.",
        default=0.99,
    )
    long_tenure: float = column(
        "Long tenure",
        Number(0, 100),
        "For the fewest colours: a tenure of so many steps for each node is tried against Tenure, "
        "as some graphs have deep local optima.",
        default=1 / 3,
    )
    trial_rate: float = column(
        "Trial rate",
        Number(0, 1),
        "For the fewest colours: the share of cycles that end in a trial of the two tenures.",
        default=0.3,
    )
    trial_steps: int = column(
        "Trial steps",
        _STEPS,
        "For the fewest colours: a trial's steps with each tenure, for each node.",
        default=40,
    )


@dataclass(frozen=True)
class Parameters(TabucolParameters, MemeticParameters):
    """Those of `auto`, which runs one method or the other."""
