"""Showing which places reported in which years. Every report of RMIS files has this section."""

import numpy as np
import pandas as pd
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from salmonsim.field_data.rmis.codes import AT_SEA, INLAND
from salmonsim.field_data.rmis.coverage import HOLES, Coverage, State, spans
from salmonsim.field_data.rmis.expansion import Expansion
from salmonsim.field_data.rmis.report.frames import rows_frame
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREEN, ORANGE, PALE, PURPLE, SKY
from salmonsim.report.page import Chart, Section, Table
from salmonsim.report.words import counted, fish

_MOST_PLACES = 30
_MOST_ROWS = 200
_COLOURS = dict(zip(State, (BLUE, GREEN, SKY, ORANGE, PURPLE, PALE), strict=True))


def coverage_section(coverage: Coverage, file: str = "coverage.csv") -> Section:
    blocks = [_chart(coverage), _holes(coverage.table, file), _unplaced(coverage.expansion)]
    return Section("Which places reported in which years", blocks)


def largest_holes(coverage: Coverage) -> pd.DataFrame:
    """List the inland holes, first those at the places that usually report the most tags."""
    table = coverage.table[coverage.table.fate.isin(INLAND)]
    usual = table.groupby("place").tags_read.transform("median")
    holes = table.assign(usual=usual)[table.state.isin(HOLES)]
    return holes.sort_values("usual", ascending=False, kind="stable")


def _title(coverage: Coverage) -> str:
    holes = largest_holes(coverage)
    if holes.empty:
        return "Every inland place in the files reported in every year"
    place, state = holes.place.iloc[0], holes.state.iloc[0]
    years = holes.run_year[(holes.place == place) & (holes.state == state)]
    return f"{place} has {state} for {spans(years.tolist())}"


def _chart(coverage: Coverage) -> Chart | None:
    table = coverage.table
    if table.empty:
        return None
    sizes = table.groupby("place").rows.sum().sort_values(ascending=False, kind="stable")
    at_sea = set(table.place[table.fate.isin(AT_SEA)])
    places = sorted(sizes.index[:_MOST_PLACES], key=lambda place: place in at_sea)
    shown = table[table.place.isin(places)]
    with drawing.canvas(1.2 + 0.19 * len(places)) as figure:
        axes = rows_frame(figure, places, top=0.55)
        handles = []
        for state, colour in _COLOURS.items():
            if len(own := shown[shown.state == state]):
                cells = zip(own.run_year, map(places.index, own.place), strict=True)
                axes.add_artist(_cells(list(cells), colour))
                handles.append(Patch(color=colour, label=state.capitalize()))
        years = coverage.years
        axes.set_xticks(years[:: -(-len(years) // 10)])
        axes.set(xlim=(years[0] - 0.5, max(years.stop, years[0] + 4) - 0.5), xlabel="Run year")
        figure.legend(handles=handles, loc="upper center", ncols=4)
        caption = (
            "A place with no rows may have had no tagged fish, been closed, or not reported. The "
            "files cannot tell these apart, so its fish count as unknown."
        )
        if len(sizes) > len(places):
            caption += f" Only the {len(places)} largest of {len(sizes):,} places are drawn."
        return drawing.finish(figure, _title(coverage), caption)


def _cells(cells: list[tuple[int, int]], colour: str) -> Patch:
    """Make one shape of many rectangles, which is far quicker to draw."""
    corners = np.array([(-0.46, -0.4), (0.46, -0.4), (0.46, 0.4), (-0.46, 0.4)])
    path = Path.make_compound_path_from_polys(np.array(cells)[:, None, :] + corners)
    return PathPatch(path, facecolor=colour, linewidth=0)


def _holes(table: pd.DataFrame, file: str) -> Table | None:
    sizes = table.groupby("place").rows.sum()
    years = table[table.state.isin(HOLES)].groupby(["place", "state"]).run_year.agg(list)
    found = sorted(years.reset_index().to_numpy().tolist(), key=lambda own: -sizes[own[0]])
    rows = [(place, state, spans(own), fish(sizes[place])) for place, state, own in found]
    columns = ("Place", "Hole", "Run years", "Rows in all years")
    caption = f"The largest places come first; {file} has every place and year."
    return Table(columns, rows[:_MOST_ROWS], "Holes", caption, 3, folded=True) if rows else None


def _unplaced(expansion: Expansion) -> Table | None:
    table = expansion.unplaced
    rows = [(*names, fish(found)) for *names, found in table.to_numpy()[:_MOST_ROWS]]
    title = f"{counted(len(table), 'location')} that no table of places lists"
    caption = "Give --places a table of location and watershed to correct any of these."
    columns = ("Location", "Code", "Watershed assumed", "Recoveries")
    return Table(columns, rows, title, caption, 3, folded=True) if rows else None
