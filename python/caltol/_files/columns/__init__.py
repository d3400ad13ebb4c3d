"""A table, and its columns as numbers, dates and labels."""
