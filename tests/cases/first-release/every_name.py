"""A plug-in that uses all that the first release's classes had, in Python and in a kernel."""

import math
from dataclasses import dataclass

from planner.plugin import *


@dataclass(frozen=True)
class Parameters:
    slack: float = column("Slack", Number(least=0, most=9, unit=""), help="Help.", default=0.5)
    rounds: int = column("Rounds", Whole(1, 5), default=2)
    adapting: bool = column("Adapting", Flag(), default=True)


@kernel
def step(state: State, rng: Rng, best: Record, spare: Record, slack: float, moves: int) -> None:
    for _ in range(moves):
        change = state.propose(rng, math.inf)
        is_new = state.entering() != state.leaving() and state.move_type == 0
        if is_new and change <= slack * rng.unit() * rng.below(2) * (rng.next() & 1):
            state.commit()
            spare.note(state)
            spare.offer(state, 0.5)
        else:
            state.drop()
    state.adapt()
    best.take(spare)
    state.read(best.solution)
    state.construct(rng)
    state.write(spare.solution)


def search(walk: Walk, parameters: Parameters) -> None:
    problem = walk.problem
    assert problem.grain == 1 and problem.size and problem.bound is None and problem.move_names
    assert walk.index == 0 and walk.common == {} and len(walk.start) == problem.size
    assert not walk.timed and walk.seconds >= 0 and walk.seconds_left == math.inf
    assert walk.spent == 0 and walk.iterations == 0 and not walk.over
    walk.begin(problem.encode(problem.decode(walk.solution())))
    spare = Record(solution=walk.solution())
    walk.gauges = {"halfway": 0}
    for number in walk.rounds(moves=1):
        for moves in walk.chunks(most=1000):
            step(walk.state, walk.rng, walk.record, spare, parameters.slack, moves)
        walk.spend(int(walk.draws.integers(5)))
        walk.gauges["halfway"] += walk.is_due(0.5)
        assert walk.visitor() is None and not walk.catch_up()
    walk.publish()
    score, solution = walk.leader
    assert score == walk.best == walk.best_of_all[0] == walk.current
    assert score == (walk.record.violation, walk.record.objective)
    assert score == (walk.state.violation, walk.state.objective)
    assert walk.state.commits and walk.state.type_gains[0] and walk.rng.bits
    assert walk.sibling_is_legal and walk.spent == 1 and walk.iterations_left == 0
    walk.offer(score, solution)
    walk.prove(bound=-1.0)


METHOD = Method(
    name="every-name",
    about="Uses every name.",
    parameters=Parameters,
    search=search,
    first=lambda problem: problem.encode(()),
    rehearse=None,
    needs_components=False,
    objection=lambda problem: "",
)
