"""The report of `salmonsim power`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from salmonsim.assessment.doubling.detection import CHANGED, UNCHANGED, Trial
from salmonsim.assessment.doubling.methods import LEAD
from salmonsim.assessment.doubling.report import METHOD_NAMES
from salmonsim.assessment.doubling.series import span
from salmonsim.assessment.doubling.words import doubled
from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Section, Table, page
from salmonsim.report.words import about, counted, decimal, joined, percent
from salmonsim.runs.results import Results

_DATA = {"production": "adult production", "juveniles": "juvenile counts"}


def _shares(table: Any, data: str, case: str, column: str) -> Any:
    """Give one column by method and years after the baseline."""
    rows = table[(table.data == data) & (table.case == case)]
    return rows.pivot_table(column, "method", "years_after", sort=False, dropna=False)


def _by_horizon(shares: Any) -> str:
    texts = [percent(share, 0) for share in shares]
    if len(set(texts)) == 1:
        whether = "whether " * (len(texts) > 1)
        return (
            f"{texts[0]} of replicates, {whether}after {' or '.join(map(str, shares.index))} years"
        )
    texts[0] += " of replicates"
    return joined(
        [f"{own} after {years} years" for own, years in zip(texts, shares.index, strict=True)]
    )


def answer(trial: Trial, table: Any) -> list[str]:
    sentences, last = [], max(trial.horizons)
    for data in table.data.unique():
        found = _shares(table, data, CHANGED, "doubled_share").loc[LEAD]
        ratio = _shares(table, data, CHANGED, "true_ratio").loc[LEAD, last]
        sentences.append(
            f"From {_DATA[data]}, the state-space model shows that {trial.stream} has "
            f"{doubled(trial.goal)} in {_by_horizon(found)}. The true ratio over {last} years is "
            f"{decimal(ratio)}."
        )
    wrong, rise = (
        _shares(table, "production", UNCHANGED, column).loc[[LEAD, "bound"], last]
        for column in ("doubled_share", "increased_share")
    )
    sentences.append(
        f"With no change in juvenile production, after {last} years it says the same of adults in "
        f"{percent(wrong[LEAD], 0)} of replicates, and claims some increase in "
        f"{percent(rise[LEAD], 0)}. For the published bound, those are "
        f"{percent(wrong['bound'], 0)} and {percent(rise['bound'], 0)}."
    )
    return sentences


def share_tables(trial: Trial, table: Any, data: str) -> Iterator[Table]:
    claims = {"doubled_share": "that the goal is met", "increased_share": "some increase"}
    for column, claim in claims.items():
        both = [_shares(table, data, case, column) for case in (CHANGED, UNCHANGED)]
        rows = [
            (METHOD_NAMES[name], *(percent(share, 0) for own in both for share in own.loc[name]))
            for name in both[0].index
        ]
        ratios = (
            _shares(table, data, case, "true_ratio").loc[LEAD] for case in (CHANGED, UNCHANGED)
        )
        rows.append(("True ratio", *(decimal(ratio) for own in ratios for ratio in own)))
        heads = (f"{years} years{case}" for case in ("", ", no change") for years in trial.horizons)
        yield Table(("Method", *heads), rows, f"How often {_DATA[data]} shows {claim}")


def _share_chart(trial: Trial, table: Any, data: str) -> Chart:
    found = _shares(table, data, CHANGED, "doubled_share")
    wrong = _shares(table, data, UNCHANGED, "increased_share")
    with drawing.canvas(drawing.height_for(len(found)) + 0.7) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        for axes, shares in ((left, found), (right, wrong)):
            for position, years in enumerate(shares):
                colour = drawing.colour_of(position, len(trial.horizons))
                style: Any = {"color": colour, "label": f"After {years} years", "clip_on": False}
                axes.plot(shares[years], range(len(shares)), "osD^"[position % 4], **style)
            drawing.label_rows(axes, [METHOD_NAMES[name] for name in shares.index])
            axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        left.set(
            title="With the change: shows the goal met", xlim=(-0.04, 1.04), xlabel="Replicates"
        )
        right.axvline(1 - trial.goal.confidence, color=drawing.INK, ls="--", lw=1, label="Intended")
        right.set(title="With none: claims an increase", xlim=(0, None), xlabel="Replicates")
        drawing.key_above(figure, left, right)
        worst = wrong.max(axis=1).idxmax()
        title = f"False alarms reach {percent(wrong.loc[worst].max(), 0)} ({METHOD_NAMES[worst]})"
        return drawing.finish(figure, title if wrong.any(axis=None) else "No false alarm was seen")


def _truth_chart(trial: Trial, runs: Mapping[str, Results]) -> Chart:
    with drawing.canvas(3.2) as figure:
        axes, ends = figure.subplots(), []
        for case, colour in ((CHANGED, drawing.BLUE), (UNCHANGED, drawing.ORANGE)):
            truth = runs[case].dataset.truth.sel(stock=trial.stream, quantity="production")
            band = np.quantile(truth.values, [0.05, 0.95], axis=1)
            axes.fill_between(truth.year, *band, color=colour, alpha=0.15, lw=0)
            axes.plot(truth.year, truth.mean("replicate"), color=colour, label=case.capitalize())
            ends.append(float(truth[-1].mean()))
        axes.axvline(trial.goal.baseline[-1] + 0.5, color=drawing.GREY, label="End of the baseline")
        drawing.by_year(axes, "True production (fish)")
        drawing.key_above(figure, axes)
        changed, unchanged = map(about, ends)
        other = "changed or not" if changed == unchanged else f"against {unchanged} unchanged"
        title = f"{trial.stream} ends at about {changed} fish a year, {other}"
        return drawing.finish(figure, title, "The mean, and the band that holds nine years in ten.")


def power_report(trial: Trial, table: Any, runs: Mapping[str, Results]) -> str:
    scenario = trial.scenario
    sections = [Section("What was simulated", [scenario.description, _truth_chart(trial, runs)])]
    for data in table.data.unique():
        first, second = share_tables(trial, table, data)
        blocks: list[Block] = [
            _share_chart(trial, table, data),
            first,
            replace(second, folded=True),
        ]
        sections.append(Section(f"From {_DATA[data]}", blocks))
    method = (
        "The unchanged case holds every stock's juvenile production as it was at the end of the "
        "baseline, and leaves the ocean and the fisheries as the scenario has them. Each share has "
        f"a standard error of at most {percent(0.5 / np.sqrt(scenario.replicates))}. The true "
        "ratio is that of the mean of all the later years; trends judge the last year, so they "
        "can rightly pass the goal sooner."
    )
    sections.append(Section("Method", [method]))
    subtitle = (
        f"Detection power: {counted(scenario.replicates, 'replicate')}, baseline "
        f"{span(trial.goal.baseline)}, seed {scenario.seed}"
    )
    return page(scenario.name, subtitle, answer(trial, table), sections, trial.warnings)
