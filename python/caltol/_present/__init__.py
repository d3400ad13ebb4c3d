"""Words, tables and plots, from plain data."""
