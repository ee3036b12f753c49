"""A project as the engine searches it."""

import numpy as np

from planner.problems.schedule.project.search.profile import ResourceProfile
from planner.problems.schedule.project.search.state import ProjectState
from planner.problems.schedule.search.activity_list import activity_list
from planner.problems.schedule.search.problem import NO_PIN, VIOLATION_WEIGHT, ScheduleProblem
from planner.search.compiled.containers import lists_of
from planner.search.core.search import Search


class ProjectProblem(ScheduleProblem):
    """Resource-constrained project scheduling (RCPSP), with releases, deadlines and pins."""

    move_names = ("shift",)

    def new_state(self) -> ProjectState:
        return ProjectState(
            start=np.zeros(self.size, np.int64),
            pin=self.pin,
            deadline=self.deadline,
            penalty=VIOLATION_WEIGHT,
            activities=activity_list(self.case, self.by_rule),
            profile=self._new_profile(),
            release=self.release,
            pinned=np.flatnonzero(self.pin != NO_PIN).astype(np.int32),
        )

    def _new_profile(self) -> ResourceProfile:
        tasks = self.case.tasks
        resources = self.case.resources
        max_intervals = 3 * self.size + 2
        return ResourceProfile(
            duration=self.duration,
            resources=lists_of([[need.resource for need in task.needs] for task in tasks]),
            amounts=np.array([need.amount for task in tasks for need in task.needs], np.int64),
            capacity=np.array([resource.capacity for resource in resources], np.int64),
            begins=np.zeros(max_intervals, np.int64),
            following=np.zeros(max_intervals, np.int32),
            free=np.zeros((max_intervals, len(resources)), np.int64),
            interval_after=np.zeros(self.size, np.int32),
        )


ProjectSearch = Search[ProjectProblem, ProjectState]
