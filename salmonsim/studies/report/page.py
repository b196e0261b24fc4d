"""The report of `salmonsim study`."""

import math
from collections.abc import Sequence
from dataclasses import replace

from salmonsim.report.page import Block, Section, Table, page
from salmonsim.report.words import chance, counted, decimal, dollars, percent
from salmonsim.runs.report.answer import score_key
from salmonsim.studies.report import charts as study_charts
from salmonsim.studies.report.break_even import break_even_answer, break_even_sections
from salmonsim.studies.report.charts import term_name
from salmonsim.studies.report.cost_tables import bill_tables, unpriced_sentence, yearly_cost
from salmonsim.studies.report.fish import FishView
from salmonsim.studies.report.view import SIGNIFICANT, View
from salmonsim.studies.report.yardsticks import YardstickView
from salmonsim.studies.results import StudyResults
from salmonsim.studies.study import Study

#: A factor that explains less than this is said to matter little.
_SLIGHT = 0.02
_MOST_RANKED = 10


def study_size(study: Study) -> str:
    beside = f" and {counted(len(study.yardsticks), 'yardstick')}" if study.yardsticks else ""
    size = (
        f"{counted(len(study.cells), 'design')}{beside} of {counted(study.replicates, 'replicate')}"
    )
    return f"{size}, seed {study.cells[0].scenario.seed}"


def study_report(results: StudyResults) -> str:
    study, fish = results.study, FishView(results)
    decision, analysis = _estimate_sections(results)
    first = [*fish.sections(), *decision] if fish.leads else [*decision, *fish.sections()]
    notes = Section("Notes", [study.settings.description, *results.notes])
    sections = [*first, *analysis, notes]
    return page(study.settings.name, study_size(study), answer(results), sections, results.warnings)


def _estimate_sections(results: StudyResults) -> tuple[list[Section], list[Section]]:
    """Give the sections that choose a design, and those that analyse the errors."""
    if not (views := View.all_of(results)):
        return [], []
    lead, leads = views[0], [view for view in views if view.stock == results.study.stocks[0]]
    matter: list[Block] = [study_charts.levels_chart(views), study_charts.shares_chart(lead)]
    matter += [replace(levels_table(view), folded=view is not lead) for view in views]
    negatives = [study_charts.negatives_chart(view) for view in leads]
    return [*break_even_sections(results), _best(leads)], [
        Section("Which factors matter", [*matter, *map(_anova_table, views)]),
        Section("Cost against RISK", _costs(leads, "risk")),
        Section("Interactions", [study_charts.interactions_chart(view) for view in leads]),
        Section("The spread of errors", [*map(study_charts.densities_chart, leads), _bias(views)]),
        Section("Negative estimates", negatives if any(negatives) else ["There were none."]),
        Section("Every design", [*map(_designs, views)]),
    ]


def tables(results: StudyResults) -> list[Table]:
    """Give the tables that the command prints."""
    fish = FishView(results)
    found = [fish.table()] if fish.leads else []
    against = YardstickView(results)
    found += map(against.table, against.yardsticks)
    return [*(own for own in found if not own.folded), *map(levels_table, View.all_of(results)[:1])]


def answer(results: StudyResults) -> list[str]:
    """Say what the designs do to the fish and to the estimates, starting with what was asked."""
    fish = FishView(results)
    errors = [*break_even_answer(results), *_errors(results)] if results.study.estimators else []
    return [*fish.sentences(), *errors] if fish.leads else [*errors, *fish.sentences()]


def _errors(results: StudyResults) -> list[str]:
    """Say which design is most accurate, and which factors matter."""
    lead, *others = (v for v in View.all_of(results) if v.stock == results.study.stocks[0])
    if lead.cells.mae_mean.isna().all():
        return [f"{lead.subject} has no score in any design: {lead.cells.note[0]}."]
    best = int(lead.cells.mae_mean.idxmin())
    price = results.bills[best].total
    sentences = [
        f"The most accurate design ({results.study.cells[best].label or 'the only one'}) misses by "
        f"{percent(lead.cells.mae_mean[best])} on average"
        + ("." if math.isnan(price) else f", and costs {yearly_cost(results.bills[best])}."),
        *_factors(lead),
    ]
    sentences += [
        f"Over all designs, {other.estimator} misses by {percent(other.cells.mae_mean.mean())} on "
        f"the samples where {lead.estimator} misses by {percent(lead.cells.mae_mean.mean())}."
        for other in others
    ]
    return sentences


def _factors(view: View) -> list[str]:
    shares = view.anova.set_index("term").variance_share.dropna()
    if shares.empty:
        return []
    if not view.has_effects:
        return [f"For {view.subject}, no factor's effect stands out from the Monte Carlo error."]
    top = view.factors[0]
    means, labels = view.effects("level", term=top)["mean"].to_numpy(), view.labels(top)
    if percent(means.max()) == percent(means.min()):
        return [f"For {view.subject}, the mean error is {percent(means.max())} at every level."]
    sentences = [
        f"For {view.subject}, {top} matters most: the mean error is {percent(means.max())} at "
        f"{labels[means.argmax()]} and {percent(means.min())} at {labels[means.argmin()]}."
    ]
    weighty = [f"{f} {percent(shares[f], 0)}" for f in view.factors if shares[f] >= _SLIGHT]
    slight = [factor for factor in view.factors if shares[factor] < _SLIGHT]
    if len(view.factors) > 1 and weighty:
        rest = f" Under {percent(_SLIGHT, 0)} each: {', '.join(slight)}." if slight else ""
        sentences.append(f"Shares of the differences between designs: {', '.join(weighty)}.{rest}")
    return sentences


def levels_table(view: View) -> Table:
    rows = []
    for factor in view.factors:
        scores = (view.effects("level", s, factor).itertuples() for s in ("mae", "rmee", "risk"))
        for label, mae, bias, risk in zip(view.labels(factor), *scores, strict=True):
            errors = (percent(mae.mean), percent(mae.mean_se, 2), percent(mae.median))
            rows.append(
                (factor, label, *errors, percent(bias.mean, signed=True), decimal(risk.mean))
            )
    columns = ("Factor", "Level", "Mean error", "SE", "Median error", "Bias", "RISK")
    caption = "SE is the Monte Carlo standard error of the mean error. effects.csv has the others."
    return Table(columns, rows, f"Scores at each level: {view.label}", caption, text=2)


def _anova_table(view: View) -> Table | None:
    rows = [
        (
            *(term_name(row.term), percent(row.variance_share), percent(row.variance_share_se)),
            *(f"{row.df:.0f}", decimal(row.statistic, 1), chance(row.p_value)),
        )
        for row in view.anova.itertuples()
    ]
    caption = "Designs share their random draws, so each test is of differences within replicates."
    columns, title = ("Term", "Share", "SE", "df", "F", "p"), f"Analysis of variance: {view.label}"
    return Table(columns, rows, title, caption, folded=True) if rows else None


def _bias(views: Sequence[View]) -> Table:
    rows = []
    for view in views:
        tests = view.effects("bias", "rmee")
        biased = tests["mean"][tests.p_value < SIGNIFICANT]
        ends = (percent(end, signed=True) for end in (tests["mean"].min(), tests["mean"].max()))
        rows.append((view.label, f"{(biased > 0).sum()}", f"{(biased < 0).sum()}", *ends))
    columns = ("Stock", "Designs too high", "Designs too low", "Lowest bias", "Highest bias")
    caption = (
        "Each design has a t-test of its mean relative error, at 5% with Bonferroni's correction."
    )
    return Table(columns, rows, "Tests for bias", caption)


def _best(views: Sequence[View]) -> Section:
    """Set the designs' errors against their costs or, with no prices, list the most accurate."""
    lead, bills = views[0], views[0].results.bills
    if best := lead.efficient("mae_mean"):
        top = min(best, key=lead.cells.mae_mean.__getitem__)
        bill = bill_tables(bills[top], "the most accurate design")
        blocks = [*_costs(views, "mae_mean"), unpriced_sentence(bills), *bill]
        return Section("Cost against error", blocks)
    ranked = lead.cells.mae_mean.nsmallest(_MOST_RANKED).dropna().index
    hint = "Give prices in the study file to see each design's cost against its error."
    return Section("The most accurate designs", [_designs(lead, ranked), hint] * bool(len(ranked)))


def _costs(views: Sequence[View], score: str) -> list[Block]:
    blocks: list[Block] = [study_charts.cost_chart(views, score)]
    for view in views:
        if best := view.efficient(score):
            title, folded = f"Efficient designs: {view.label}", score == "risk"
            blocks.append(replace(_designs(view, best), title=title, folded=folded))
    return blocks


def _designs(view: View, chosen: Sequence[int] | None = None) -> Table:
    study, rows = view.results.study, []
    for cell in range(len(study.cells)) if chosen is None else chosen:
        row = view.cells.iloc[cell]
        levels = (level.label for level in study.cells[cell].levels.values())
        scores = (percent(row.rmee, signed=True), percent(row.mae_mean), decimal(row.risk))
        rows.append((*levels, *scores, dollars(view.results.bills[cell].total)))
    columns = (*(name.replace("_", " ") for name in study.factors), "Bias", "Error", "RISK", "Cost")
    caption = score_key(study.cells[0].scenario, in_full=False)
    return Table(columns, rows, view.label, caption, len(study.factors), folded=chosen is None)
