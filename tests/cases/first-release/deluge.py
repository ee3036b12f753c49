from dataclasses import dataclass

from planner.plugin import Method, Number, Record, Rng, State, Walk, column, kernel


@dataclass(frozen=True)
class Parameters:
    depth: float = column("Depth", Number(), "In grains above the best.", default=10)


@kernel
def wade(state: State, rng: Rng, best: Record, water: float, moves: int) -> None:
    for _ in range(moves):
        limit = max(0.0, best.objective + water - state.objective)
        if state.propose(rng, limit) <= limit:
            state.commit()
            best.note(state)
        else:
            state.drop()
    state.adapt()


def search(walk: Walk, parameters: Parameters) -> None:
    for moves in walk.chunks():
        water = parameters.depth * walk.problem.grain * (1 - walk.spent)
        walk.gauges["water level"] = water
        wade(walk.state, walk.rng, walk.record, water, moves)


METHOD = Method("deluge", "Takes any move that stays under a falling level.", Parameters, search)
