"""Reading measurements from files as people save them, in three steps.

1. `formats` opens a file, and `columns` makes of it a table of typed columns.
2. `roles` says once what each column is for, and refuses what it does not understand.
3. `samples` deals the values out, with their marks and any problem in their rows.

`reading` takes the steps. Each folder uses only `options`, `columns` and the steps before it.
"""
