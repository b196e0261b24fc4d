"""One run beside the one before it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from matplotlib.ticker import PercentFormatter

from salmonsim.files.yaml_text import write_value
from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Table
from salmonsim.report.words import BLANK, decimal, fish, percent
from salmonsim.runs.report.answer import scores_of
from salmonsim.runs.report.charts import shown_stocks
from salmonsim.runs.results import Results

_MOST_CHANGES = 12
_SCORES: dict[str, tuple[str, Callable[[float], str]]] = {
    "true_mean": ("True", fish),
    "mae_mean": ("Error", percent),
    "risk": ("RISK", decimal),
}


def changes_between(
    old: Any, new: Any, path: tuple[str, ...] = ()
) -> Iterator[tuple[str, str, str]]:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for key in {**old, **new}:
            yield from changes_between(old.get(key), new.get(key), (*path, key))
    elif old != new:
        before, after = (
            BLANK if v is None else write_value(v).replace('"', "") for v in (old, new)
        )
        yield " > ".join(path), drawing.shorten(before, 70), drawing.shorten(after, 70)


def _settings(results: Results) -> dict[str, Any]:
    return {**results.scenario.source.data, "estimator": results.summary.estimator[0]}


def _scores(results: Results) -> Any:
    return scores_of(results, results.summary.estimator[0], "production")


def _chart(before: Any, after: Any, stocks: list[str]) -> Chart | None:
    old, new, rows = before.mae_mean[stocks], after.mae_mean[stocks], range(len(stocks))
    if (new - old).isna().all():
        return None
    with drawing.canvas(drawing.height_for(len(stocks)) + 0.3) as figure:
        axes = figure.subplots()
        axes.hlines(rows, old, new, color=drawing.GREY, lw=1)
        axes.plot(old, rows, "o", color=drawing.GREY, mfc="white", ms=8, label="Previous run")
        axes.plot(new, rows, "o", color=drawing.BLUE, ms=5, label="This run")
        drawing.label_rows(axes, stocks)
        axes.set(xlabel="Mean error of estimated production", xlim=(0, None))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        drawing.key_above(figure, axes)
        most = (new - old).abs().idxmax()
        title = f"{most} moves most, from {percent(old[most])} to {percent(new[most])}"
        return drawing.finish(figure, title)


def two_runs(previous: Results, latest: Results) -> list[Block]:
    changes = list(changes_between(_settings(previous), _settings(latest)))
    more = f"And {len(changes) - _MOST_CHANGES} more." if len(changes) > _MOST_CHANGES else ""
    before, after = _scores(previous), _scores(latest)
    stocks = list(dict.fromkeys([*after.index, *before.index]))
    before, after = before.reindex(stocks), after.reindex(stocks)
    rows = [
        (
            stock,
            *(
                shown(run[score][stock])
                for score, (_, shown) in _SCORES.items()
                for run in (before, after)
            ),
        )
        for stock in stocks
    ]
    columns = [f"{name}, {when}" for name, _ in _SCORES.values() for when in ("previous", "now")]
    return [
        Table(
            ("Setting", "Previous", "Now"), changes[:_MOST_CHANGES], "What changed", more, text=3
        ),
        _chart(before, after, shown_stocks(latest)),
        Table(("Stock", *columns), rows, "Production"),
    ]
