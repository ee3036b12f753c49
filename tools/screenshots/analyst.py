"""The steps of docs/tutorials/comparing-methods.md."""

from tools.screenshots.user import User

PROBLEMS = ("Circuit board", "Mesh", "Workshop")
METHODS = ("annealing", "late-acceptance", "tabu")
PICTURE_OF_VIEW = {
    "Convergence": "compare-convergence",
    "Box plots": "compare-boxes",
    "Pairs": "compare-pairs",
}


def follow_tutorial(user: User) -> None:
    set_up(user)
    user.click("Run")
    user.wait_for("90 of 90 runs are done")
    read_the_results(user)
    open_a_run(user)
    tune(user)
    export(user)
    user.close_tab()


def set_up(user: User) -> None:
    user.choose_from_menu("File", "New", "Comparison of methods")
    user.wait_for("Add problem")
    for problem in PROBLEMS:
        user.choose_from_menu("Add problem", "Sample", problem)
        user.wait_until_idle()
    for method in METHODS:
        user.choose_from_menu("Add method", method)
    user.choose("Unit of the budget", "evaluations")
    user.take_picture("tutorials/compare-setup")


def read_the_results(user: User) -> None:
    for view, picture in PICTURE_OF_VIEW.items():
        user.click_item(view, within="Plots and tables")
        if view == "Box plots":
            user.choose("Problem", "Workshop")
        user.take_picture(f"tutorials/{picture}")


def open_a_run(user: User) -> None:
    user.click_item("Runs", within="Plots and tables")
    user.wait_until_idle()
    user.double_click_item(PROBLEMS[0], within="Results")
    user.wait_for("Legal")
    user.save_as("run.plan")
    user.close_tab()
    user.click_tab("Comparison")


def tune(user: User) -> None:
    user.click_tab("Tuning")
    user.choose("Method", "late-acceptance")
    user.pause()
    user.fill_in("History length", "10 .. 10000")
    user.click("Tune")
    user.wait_until_idle()
    user.take_picture("tutorials/compare-tuning")
    with user.answering(user.pressing("Save")):
        user.click("Save as a preset…")


def export(user: User) -> None:
    user.click_tab("Experiment")
    user.click_item("Convergence", within="Plots and tables")
    user.wait_until_idle()
    for entry, name in (
        ("Report as a web page…", "report.html"),
        ("Runs as CSV…", "runs.csv"),
        ("This plot as PDF…", "plot.pdf"),
    ):
        with user.answering(user.file_name(user.folder / name)):
            user.choose_from_menu("Export", entry)
        user.wait((user.folder / name).exists)
