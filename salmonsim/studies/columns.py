"""The columns of a study's result files, which follow one column for each factor."""

from salmonsim.runs import objectives, scores
from salmonsim.studies import fish
from salmonsim.studies.costs import COST_COLUMNS

WORK = ("item", "place", "watershed", "fish", "cost")
EFFECTS = (
    *("estimator", "stock", "quantity", "analysis", "term", "score"),
    *("mean", "mean_se", "median", "median_se", "effect", "effect_se"),
    *("variance_share", "variance_share_se", "box_cox_lambda", "df", "statistic", "p_value"),
)
#: Only a study with yardsticks has this column, and the table of differences from them.
YARDSTICK = "yardstick"
DIFFERENCES = ("against", "quantity", "objective", "difference", "se")
#: The scores of a design that `optimize` tried, in the order of `scores.REPLICATE_SCORES`.
SEARCH_SCORES = ("mae_mean", "rmee", "risk")
_WITH_ERRORS = tuple(f"{name}{part}" for name in SEARCH_SCORES for part in ("", "_se"))
FRONTIER = (
    *("estimator", "stock", "total_cost", *_WITH_ERRORS, "chosen"),
    *(f"fresh_{name}" for name in _WITH_ERRORS),
)
RESERVED = frozenset(
    (*scores.COLUMNS, *COST_COLUMNS, *WORK, *EFFECTS, *FRONTIER, *fish.COLUMNS, *objectives.COLUMNS)
)
