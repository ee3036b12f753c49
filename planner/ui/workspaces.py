"""Each family's workspace. A new family is added here, and to the registry in `problems`."""

from planner.ui.document import Document
from planner.ui.workspace import Workspace


def workspace_for(document: Document) -> Workspace:
    """Each is imported when it is first needed, so that the window opens sooner."""
    match document.kind.family.name:
        case "timetable":
            from planner.ui.timetable.workspace import TimetableWorkspace

            return TimetableWorkspace(document)
        case "haulage":
            from planner.ui.haulage.workspace import HaulageWorkspace

            return HaulageWorkspace(document)
        case "facility":
            from planner.ui.facility.workspace import FacilityWorkspace

            return FacilityWorkspace(document)
        case "graph":
            from planner.ui.graph.workspace import GraphWorkspace

            return GraphWorkspace(document)
        case "routes":
            from planner.ui.routes.workspace import RoutesWorkspace

            return RoutesWorkspace(document)
        case "model":
            from planner.ui.model.workspace import ModelWorkspace

            return ModelWorkspace(document)
        case "job-shop" | "project":
            from planner.ui.schedule.workspace import ScheduleWorkspace

            return ScheduleWorkspace(document)
    raise LookupError(document.kind.family.name)
