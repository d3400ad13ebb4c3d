"""Reading measurements from files as people save them.

`source` opens a file, `text` and `workbook` turn it into rows of cells, `layout` finds the header,
`numbers` reads a column, and `columns` puts them together.
"""
