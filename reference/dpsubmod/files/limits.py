"""The sizes past which a file is refused. The manual prints these."""

TABLE_BYTES = 2**34
# JSON is held in memory whole.
JSON_BYTES = 2**28
ROW_CHARACTERS = 2**26
# Excel itself allows a cell 32,767 characters.
WORKBOOK_CELL_BYTES = 2**20
TITLE_ROWS = 100
COLUMNS = 2**14

POINTS = 20_000_000
SITES = 100_000
RATINGS = 30_000_000
ITEMS = 1_000_000
PEOPLE_IN_A_ROW = 2 * 10**9
