"""Juveniles swim down the river graph, from their gravel or from where the truck lets them go."""

from salmonsim.core.dates import DAYS_A_YEAR, parse_date
from salmonsim.core.fish import Fate
from salmonsim.entities.cohort import Shoal
from salmonsim.river_network.places import OCEAN
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.calendar import Process, Turn
from salmonsim.simulation.run_year import Book

#: In the year after the brood year. The dates only order a trace; no rate depends on them.
_SET_OUT = parse_date("Apr 15")


def swim_down(scenario: Scenario, shoal: Shoal, book: Book) -> Process:
    """Take a brood to sea, through the juvenile mortality of each place on its way."""
    component = shoal.brood.component
    history = component.life_history
    route = scenario.network.route(component.start)[::-1] if component.start else []
    days = [scenario.river[name].km / history.km_per_day for name in route]
    day: float = (shoal.brood.year + 1 - book.number) * DAYS_A_YEAR + _SET_OUT
    day = min(day, history.birthday - int(sum(days)) - 1)
    yield book.calendar.until(day, Turn.RIVER)
    book.tell(shoal, "released", shoal.count, 1.0)
    for name, swum in zip(route, days, strict=True):
        dying = shoal.rate(scenario.river[name].juvenile_mortality, "juvenile mortality")
        yield book.calendar.until(day := day + swum, Turn.RIVER)
        shoal.place = name
        shoal.thin(Fate.DIED_AS_JUVENILE, dying)
    shoal.place = OCEAN
