"""A comparison in plain words and short tables, for the report and the terminal."""

from collections.abc import Iterator

import numpy as np

from salmonsim.estimators.estimates import ALL, ALL_HATCHERY, ALL_NATURAL, TOTALS
from salmonsim.report.page import Table
from salmonsim.report.words import BLANK, about, counted, percent, share_of
from salmonsim.runs.evaluate.comparison import Change, Comparison
from salmonsim.runs.report import decisions
from salmonsim.runs.report.answer import scores_of
from salmonsim.runs.report.decisions import Choice, Weakest
from salmonsim.runs.report.fish import HEADINGS, shown
from salmonsim.runs.series import LANDED_IN_ALL, SHARES, Key, known_mean

#: A stock that loses less than this share is not worth a sentence.
_SLIGHT = 0.01
CHANGE_KEY = "\u00b1 is two standard errors: a smaller change may be the luck of the draws."


def extent(comparison: Comparison) -> str:
    base, years = comparison.results[comparison.base], counted(len(comparison.years), "year")
    if base.expected:
        return f"expected values for {years}"
    size = f"{counted(base.scenario.replicates, 'replicate')} of {years}"
    return f"{size}, with the same good and bad years in each layout, seed {base.scenario.seed}"


def _means(comparison: Comparison, layout: str) -> dict[Key, float]:
    return {key: known_mean(own).item() for key, own in comparison.means[layout].items()}


def weakest(comparison: Comparison) -> Weakest:
    base = comparison.results[comparison.base]
    stocks = [stock for stock in comparison.stocks if stock not in TOTALS]
    return Weakest.of(
        base.scenario, stocks, _means(comparison, comparison.base), base.reference_points
    )


def choices(comparison: Comparison) -> list[Choice]:
    weak = weakest(comparison)
    return [
        Choice.of(name, _means(comparison, name), comparison.objective_scores[name], weak)
        for name in comparison.results
    ]


def decision_table(comparison: Comparison) -> Table:
    aims = {n: o for own in comparison.results.values() for n, o in own.scenario.objectives.items()}
    return decisions.decision_table("Layout", choices(comparison), weakest(comparison), aims)


def answer(comparison: Comparison) -> list[str]:
    """Say what each layout does to the catch, the weakest stock and the objectives."""
    weak = weakest(comparison)
    return [
        paragraph
        for layout in comparison.others
        for sentences in (_fish(comparison, layout, weak), _objectives(comparison, layout))
        if (paragraph := " ".join(sentences))
    ]


def _fish(comparison: Comparison, layout: str, weak: Weakest) -> Iterator[str]:
    stock, fishery, quantity = LANDED_IN_ALL
    catch = _amount(comparison.change(layout, stock, quantity, fishery), "fish")
    left = _amount(comparison.change(layout, weak.stock, weak.quantity), weak.noun)
    subject = f"Compared with {comparison.base}, {layout}"
    yield f"{subject} lands {catch} a year, and leaves {left} in {weak.stock}."
    stocks = [stock for stock in comparison.stocks if stock not in TOTALS]
    changes = {stock: comparison.change(layout, stock, weak.quantity) for stock in stocks}
    losses = {
        stock: own.relative
        for stock, own in changes.items()
        if own.clear and own.relative < -_SLIGHT
    }
    if losses and (worst := min(losses, key=losses.__getitem__)) != weak.stock:
        yield f"{worst} loses the largest share: {share_of(-losses[worst])} of its {weak.noun}."


def _objectives(comparison: Comparison, layout: str) -> Iterator[str]:
    for name, objective in comparison.results[layout].scenario.objectives.items():
        own = comparison.objective_change(layout, name)
        before, after = share_of(own.before), share_of(own.after)
        if own.clear and before != after:
            unit = "replicates" if objective.failures_running else "years"
            yield f"'{name}' is met in {after} of {unit}, against {before}."


def _amount(change: Change, noun: str) -> str:
    if not change.clear or abs(change.difference) < 0.5:
        return f"about as many {noun}"
    size = f"{about(abs(change.difference))} {'more' if change.difference > 0 else 'fewer'} {noun}"
    if np.isnan(change.relative) or abs(change.relative) < 0.0005:
        return size
    return f"{size} ({percent(change.relative, int(abs(change.relative) < 0.1), signed=True)})"


def change_of(change: Change, quantity: str) -> str:
    """Show a change with its error. That of a share, or of a "chance", is in percentage points."""
    if np.isnan(change.difference):
        return BLANK
    scale, digits, unit = (100, 1, " points") if quantity in (*SHARES, "chance") else (1, 0, "")
    size, error = (round(scale * own, digits) + 0.0 for own in (change.difference, 2 * change.se))
    words = f"{size:{'+' if size else ''},.{digits}f}"
    return words + (f" \u00b1 {error:,.{digits}f}" if error > 0 else "") + unit


def _changes_table(
    comparison: Comparison, layout: str, what: str, changes: dict[str, dict[str, Change]]
) -> Table | None:
    quantities = dict.fromkeys(quantity for own in changes.values() for quantity in own)
    columns = [column for quantity in quantities for column in (HEADINGS[quantity], "change")]
    rows = [
        (name, *(cell for q, c in own.items() for cell in (shown(q, c.after), change_of(c, q))))
        for name, own in changes.items()
    ]
    title = f"Each {what.lower()} under {layout}, and its change from {comparison.base}"
    key = CHANGE_KEY if comparison.results[layout].scenario.replicates > 1 else ""
    return Table((what, *columns), rows, title, key) if rows else None


def stock_changes(comparison: Comparison, layout: str) -> Table | None:
    scenario = comparison.results[layout].scenario
    quantities = ["spawners"] * bool(scenario.natural_stocks)
    quantities += ["escapement"] * bool(scenario.hatcheries) + ["exploitation_rate"]
    distinct = {s for own in comparison.results.values() for s in own.series.distinct_stocks}
    changes = {
        stock: {quantity: comparison.change(layout, stock, quantity) for quantity in quantities}
        for stock in comparison.stocks
        if stock in distinct
    }
    return _changes_table(comparison, layout, "Stock", changes)


def fishery_changes(comparison: Comparison, layout: str) -> Table | None:
    quantities = ("landed", "exploitation_rate", "days_open")
    changes = {
        fishery: {q: comparison.change(layout, ALL, q, fishery) for q in quantities}
        for name in (comparison.base, layout)
        for fishery in comparison.results[name].scenario.fisheries
    }
    return _changes_table(comparison, layout, "Fishery", changes)


def estimates_table(comparison: Comparison) -> Table | None:
    """Say how well each layout's programme could tell, where there is one."""
    rows = []
    for name, results in comparison.results.items():
        total = ALL_NATURAL if results.scenario.natural_stocks else ALL_HATCHERY
        for estimator in results.estimators:
            row = scores_of(results, estimator, "production").loc[total]
            scores = percent(row.rmee, signed=True), percent(row.mae_mean)
            rows.append((name, estimator, total, *scores))
    key = (
        "Production is catch plus escapement. Bias is the mean error of its estimate, as a share "
        "of the truth, and Error the mean size of that error."
    )
    columns = ("Layout", "Estimator", "Stock", "Bias", "Error")
    return Table(columns, rows, "Estimates of production", key, text=3) if rows else None


def tables(comparison: Comparison) -> list[Table | None]:
    """Give the tables that the command prints."""
    changes = (
        table(comparison, layout)
        for layout in comparison.others
        for table in (stock_changes, fishery_changes)
    )
    return [decision_table(comparison), *changes, estimates_table(comparison)]
