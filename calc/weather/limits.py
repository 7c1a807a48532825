"""The most that one series may hold. Ten years of one-minute rows fit well inside."""

MAX_BYTES = 1_000_000_000
"""As uploaded, all files together."""
MAX_UNPACKED_BYTES = 1_200_000_000
MAX_ROWS = 8_000_000
MAX_COLUMNS = 500
MAX_FILES = 5_000
"""Counting the members of archives."""
MAX_LINE_BYTES = 65_536
MAX_DOCUMENT_BYTES = 100_000_000
"""A JSON, TMY2 or BSRN file: these are read whole."""
MAX_WORKBOOK_BYTES = 300_000_000
"""Unpacked."""
MAX_SHEET_CELLS = 8_000_000
MAX_TILTED_SENSORS = 12
MAX_HORIZON_BYTES = 1_000_000
MAX_HORIZON_POINTS = 3_600

NEAR_KM = 50
"""A file recorded further than this from its site gets a warning."""
FAR_KM = 250
"""Further than this, it is refused unless the user insists."""
