"""From a file or a data frame to rows of cells.

A private table obeys one rule: no row decides how another is read. It passes through these steps.

    sources    chooses a reader by the file's name: delimited, workbook, parquet or geojson; or else frames
    lines      text only: decodes each line alone
    header     text and workbooks: finds the header among the first rows
    columns    finds the wanted columns in the header
    rows       hands each row alone to a parser, and then uses, skips or refuses it
    cells      says what one cell means, and places does so for coordinates
"""

from dpsubmod.files.tables.cells import tidy
from dpsubmod.files.tables.columns import ColumnError, listed
from dpsubmod.files.tables.sources import Source, is_named_as_a_table

__all__ = ["ColumnError", "Source", "is_named_as_a_table", "listed", "tidy"]
