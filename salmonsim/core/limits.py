"""Sizes past which input is refused at once. All lie well above real use."""

FILE_BYTES = 1_000_000
NESTING = 20
#: Values in a YAML file once its aliases or parameters are written out.
VALUES = 200_000
#: Of any one table or list in a scenario or study: several times the limit on years.
ENTRIES = 5_000
EXTENDS = 10
NAME_LENGTH = 100
#: numpy's hypergeometric sampler takes no larger count.
FISH = 999_999_999
AGE = 20
YEARS = 1_000
REPLICATES = 1_000_000
PLACES = 2_000
WORKERS = 256
SEED = 2**63 - 1
#: Replicates x years x stocks x (estimators + 1); this many take about 3 GB.
RESULT_CELLS = 50_000_000
#: Of a bootstrap.
DRAWS = 20_000
