"""The records that `save` writes and `load` reads. Each writer has its reader beside it.

docs/saved-limits.md has the format. Users store these, so a field is only ever added.
"""
