"""Each family's workspace. A new family is added here, and to the registry in `problems`."""

from planner.ui.document import Document
from planner.ui.workspaces.base import Workspace


def workspace_for(document: Document) -> Workspace:
    """Each is imported when it is first needed, so that the window opens sooner."""
    match document.kind.family.name:
        case "timetable":
            from planner.ui.workspaces.timetable.workspace import TimetableWorkspace

            return TimetableWorkspace(document)
        case "haulage":
            from planner.ui.workspaces.haulage.workspace import HaulageWorkspace

            return HaulageWorkspace(document)
        case "facility":
            from planner.ui.workspaces.facility.workspace import FacilityWorkspace

            return FacilityWorkspace(document)
        case "graph":
            from planner.ui.workspaces.graph.workspace import GraphWorkspace

            return GraphWorkspace(document)
        case "routes":
            from planner.ui.workspaces.routes.workspace import RoutesWorkspace

            return RoutesWorkspace(document)
        case "model":
            from planner.ui.workspaces.model.workspace import ModelWorkspace

            return ModelWorkspace(document)
        case "job-shop" | "project":
            from planner.ui.workspaces.schedule.workspace import ScheduleWorkspace

            return ScheduleWorkspace(document)
    raise LookupError(document.kind.family.name)
