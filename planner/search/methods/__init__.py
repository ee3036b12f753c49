"""The general methods. Each is written once, against `State`, and serves every kind."""

from planner.search.methods.annealing import ANNEALING
from planner.search.methods.descent import DESCENT
from planner.search.methods.iterated import ITERATED
from planner.search.methods.tabu import TABU

GENERAL_METHODS = {method.name: method for method in (DESCENT, ANNEALING, TABU, ITERATED)}
