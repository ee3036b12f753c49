"""Outside formats other than FET's: aSc Timetables, and those of the timetabling competitions."""
