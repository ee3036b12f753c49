import planner

project = planner.load("samples/primary-school.plan", settings={"school": "Elm Road"})
result = planner.solve(project, seconds=2)
print(result.status, result.objective, result.violations)
planner.export(result.project, "timetable.html", parts=["classes"])
