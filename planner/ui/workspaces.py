"""Each kind's workspace. A new kind is added here, and to the registry in `problems`."""

from planner.ui.facility.workspace import FacilityWorkspace
from planner.ui.haulage.workspace import HaulageWorkspace
from planner.ui.timetable.workspace import TimetableWorkspace
from planner.ui.workspace import Workspace

WORKSPACES: dict[str, type[Workspace]] = {
    "timetable": TimetableWorkspace,
    "haulage": HaulageWorkspace,
    "facility": FacilityWorkspace,
}
