"""Tables of numbers as spreadsheets, loggers and people save them."""

from agsfem.tables.reading import read_table

__all__ = ["read_table"]
