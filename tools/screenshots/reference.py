"""The picture at the top of each reference page."""

from benchmarks.common import ROOT
from tools.screenshots.user import User

SAMPLES = ROOT / "samples"
SAMPLE_OF_PICTURE = {
    "timetable": "secondary-school.plan",
    "log-transport": "valley.plan",
    "facility-maps": "clinics.plan",
    "graphs": "radio-masts.plan",
    "delivery-routes": "bakery.plan",
    "models": "two-products.plan",
    "schedules": "workshop.plan",
}
UNTIDY_WORKBOOK = ROOT / "tests" / "cases" / "school" / "per-teacher-merged.xlsx"


def show_samples(user: User) -> None:
    with user.answering(user.file_name(UNTIDY_WORKBOOK), user.picture_then("import", "Cancel")):
        user.choose_from_menu("File", "Open…")
    for picture, sample in SAMPLE_OF_PICTURE.items():
        user.open(SAMPLES / sample)
        user.solve()
        user.take_picture(picture)
        user.save_as(sample)
        user.close_tab()
    user.open(SAMPLES / "four-methods.compare")
    user.click("Run")
    user.wait_until_idle()
    user.take_picture("compare")
    user.close_tab()
