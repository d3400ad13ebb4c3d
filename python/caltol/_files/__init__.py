"""Reading measurements from files as people save them.

`source` opens a file; `text`, `workbook` and `parquet` turn it into a `grid` of cells; `layout`
finds the header; `rows` chooses the data; `numbers` and `labels` read a column; and `samples` puts
them together.
"""
