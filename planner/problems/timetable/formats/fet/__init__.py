"""Reading and writing the files of the timetabling program FET."""
