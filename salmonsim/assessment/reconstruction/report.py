"""The report of `salmonsim reconstruct`."""

from collections.abc import Sequence

from salmonsim.assessment.reconstruction.production import RunReconstruction
from salmonsim.report import drawing
from salmonsim.report.page import Chart, Section, Table, page
from salmonsim.report.words import about, counted, fish, percent

_PANELS = 15


def answer(found: RunReconstruction) -> list[str]:
    known = found.table.dropna(subset="production")
    yearly = known.groupby("year").production.sum()
    return [
        f"Natural production averages about {about(yearly.mean())} fish a year in "
        f"{counted(known.stream.nunique(), 'stream')}.",
        "It rests on assumed hatchery shares, so it has no standard error. To test it against the "
        "goal, give production.csv to salmonsim doubling.",
    ]


def means_table(found: RunReconstruction) -> Table:
    rows = []
    for stream, own in found.table.dropna(subset="production").groupby("stream"):
        caught = own.river_catch + own.lower_river_catch
        means = (fish(part.mean()) for part in (own.escapement, caught, own.ocean_catch))
        share, natural = percent(own.hatchery_share.mean(), 0), fish(own.production.mean())
        rows.append((str(stream), str(len(own)), *means, share, natural))
    columns = ("Stream", "Years", "Escapement", "River catch", "Ocean catch", "Hatchery share")
    return Table((*columns, "Natural production"), rows, "Means a year")


def _chart(found: RunReconstruction) -> Chart:
    table = found.table
    names = table.groupby("stream").production.mean().dropna().nlargest(_PANELS).index
    with drawing.canvas(0.6 + 2 * drawing.rows_for(len(names), 3)) as figure:
        for axes, name in zip(drawing.panels(figure, len(names), 3), names, strict=True):
            own = table[table.stream == name].set_index("year")
            own = own.reindex(range(own.index.min(), own.index.max() + 1))
            axes.plot(own.escapement, ".-", lw=1, color=drawing.GREY, label="Escapement")
            axes.plot(own.production, ".-", lw=1, color=drawing.BLUE, label="Natural production")
            drawing.by_year(axes, "Fish", ticks=4)
            axes.set_title(drawing.shorten(name, 26))
        drawing.key_above(figure, axes)
        most = f"{names[0]} has the largest natural production"
        return drawing.finish(figure, most if len(names) > 1 else f"{names[0]}, year by year")


def reconstruction_report(found: RunReconstruction, name: str, warnings: Sequence[str]) -> str:
    method = "with" if found.with_catch_data else "without"
    sections = [Section("Stream by stream", [_chart(found), means_table(found)])]
    subtitle = f"The agencies' run reconstruction, {method} river catch data"
    return page(name, subtitle, answer(found), sections, warnings)
