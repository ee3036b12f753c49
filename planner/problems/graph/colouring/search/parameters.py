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
        "Tabu search alone: the steps of its first run, for each node.",
        default=50,
    )
    run_growth: float = column(
        "Run growth",
        Number(0, 10),
        "Tabu search alone: the share by which each run is longer than the last.",
        default=0.25,
    )


@dataclass(frozen=True)
class MemeticParameters(CommonParameters):
    """How long each child is improved, and how the two parents are kept apart."""

    cycle: int = column(
        "Cycle",
        Integer(1, 10_000),
        "The generations after which an earlier elite takes the place of a parent.",
        default=10,
    )
    steps: int = column(
        "Steps",
        _STEPS,
        "The tabu steps on a child, for each node, until the first restart.",
        default=20,
    )
    min_steps: int = column(
        "Fewest steps",
        _STEPS,
        "Some graphs want short runs and others long, so each restart draws Steps from here…",
        default=3,
    )
    max_steps: int = column("Most steps", _STEPS, "…to here, on a log scale.", default=100)
    similarity: float = column(
        "Similarity",
        Number(0, 1),
        "Two colourings are the same if their classes share more than this part of the nodes.",
        default=0.99,
    )
    long_tenure: float = column(
        "Long tenure",
        Number(0, 100),
        "For each node. It is tried against Tenure, as some graphs have deep local optima.",
        default=1 / 3,
    )
    trial_rate: float = column(
        "Trial rate",
        Number(0, 1),
        "The share of cycles that end in a trial of the two tenures.",
        default=0.3,
    )
    trial_steps: int = column(
        "Trial steps", _STEPS, "Those of each tenure in a trial, for each node.", default=40
    )


@dataclass(frozen=True)
class Parameters(TabucolParameters, MemeticParameters):
    """Those of `auto`, which runs one method or the other."""
