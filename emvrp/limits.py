"""The sizes past which input is refused. The manual's limits page explains them."""

MAX_CUSTOMERS = 200_000
MAX_MATRIX_CUSTOMERS = 5_000
MAX_PAPER_CUSTOMERS = 3_000
MAX_FLOW_CUSTOMERS = 200
MAX_ROUTE_MODEL_CUSTOMERS = 500
MAX_VEHICLE_TYPES = 2_000
MAX_MAGNITUDE = 1e12
MAX_DETOUR = 10  # a greater factor is likely a percentage
MAX_VEHICLES = 1_000_000
MAX_FILE_BYTES = 300_000_000  # a full matrix of the most customers, at a dozen characters an entry
MAX_TABLE_BYTES = 50_000_000  # a table of stops or vehicles, a plan, or a workbook as it is stored
MAX_CONFIG_BYTES = 1_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_TABLE_CELLS = 5_000_000
MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384  # those of a worksheet
