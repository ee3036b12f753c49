"""What the import knows of a project's sheets."""

from collections.abc import Collection

from planner.files.importing.inquiry import Inquiry
from planner.files.tables import Table
from planner.problems.schedule.conventions import ScheduleConventions
from planner.problems.schedule.project.model import Works


class ProjectConventions(ScheduleConventions):
    """It also says where a resource's name may have been taken for a name and an amount."""

    def complete(
        self, data: Works, table: Table, names: Collection[str], inquiry: Inquiry
    ) -> Works:
        """A resource that no sheet lists gets a capacity of 1, which may be a misreading."""
        if table.key != "resources":
            return data
        needs = (need for task in data.tasks for need in task.needs)
        counted = {name: amount for name, amount in needs if name in names and amount > 1}
        for name, amount in counted.items():
            inquiry.note(
                f"“{name} {amount}” is read as {amount} of {name}, which has a Capacity of 1 until "
                f"you raise it. If it is one resource called {name} {amount}, list that in a sheet "
                "Resources."
            )
        return data
