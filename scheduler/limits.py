"""Limits on input, each well above real use. docs/reliability.md lists them."""

FIRST_YEAR = 1900
LAST_YEAR = 2199
NUMBER = 1_000_000  # a satisfaction, effort, budget, priority or number of hours
TEXT_LENGTH = 1_000  # characters in a name or any other stored text
FILE_BYTES = 200_000_000
UNPACKED_BYTES = 1_000_000_000  # of a workbook
ROWS = 2_000_000  # in one import
EMPLOYEES = 20_000
PEOPLE_PER_JOB = 20_000
JOB_DAYS = 366  # the length of one job
PERIOD_DAYS = 1_100
PLACES = 200_000  # in one period
MENU = 5_000  # different shifts that could cover one day of need by the hour
PAIRS = 40_000_000  # employees times jobs in one period
CONFLICT_PAIRS = 5_000_000  # pairs of jobs that `conflicts` rows separate in one period
OCCURRENCES = 200_000  # of one rule, from its start to the end of the period
JSON_DEPTH = 20  # lists inside lists in a problem file
CARRIED_PERIODS = 1_000  # the `carry_over` setting
CELL_LENGTH = 100_000  # characters in any cell that is read, such as a list of days
CELLS = 30_000_000  # in the used area of one sheet
PROBLEMS = 1_000  # bad cells reported by one import
RULES = 200_000
CYCLE_DAYS = 366  # of a pattern, or of days that repeat
COMBINATIONS = 2_000  # that one rule about crews, or one `then` rule, is spelled out in
STRETCH_DAYS = 1_100  # of a rule's `per`, run or rest
