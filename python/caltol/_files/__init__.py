"""Reading measurements from files as people save them.

`sheet` turns bytes into rows of cells, `layout` finds the header, `numbers` reads a column, and
`columns` puts them together.
"""
