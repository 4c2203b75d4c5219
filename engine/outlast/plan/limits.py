"""The bounds of a plan that Outlast accepts. Each is well beyond real use."""

from datetime import date

from outlast.dates import absolute_month

FILE_BYTES = 5_000_000
FILE_VALUES = 250_000
NESTING = 20
PATHS = 200_000
RUN_SIZE = 1_000_000_000  # paths × years × accounts × assets held
OPTIMIZED_RUN_SIZE = 2_000_000  # paths × years
ASSETS = 12
ACCOUNTS = 40
ITEMS = 200
STRESSES = 20
SCENARIOS = 20
BRACKETS = 20
HISTORY_ROWS = 6_000
NAME_LENGTH = 200
DOLLARS = 1e12
OLDEST_AGE = 120
FIRST_START_YEAR = 2024
LAST_START_YEAR = 2100


def current_month(today: date | None = None) -> int:
    """Today's absolute month, held within those in which a plan can start."""
    month = absolute_month(today or date.today())
    return min(max(month, FIRST_START_YEAR * 12), LAST_START_YEAR * 12 + 11)


CHECKINS = 600
IMPORT_ANSWERS = 2_000
OFFERS = 12  # of one pension
