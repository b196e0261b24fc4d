"""Juveniles swim down to sea, from their gravel or from where a hatchery lets them go."""

from salmonsim.core.arrays import Share
from salmonsim.core.clock import Process
from salmonsim.core.dates import DAYS_A_YEAR, parse_date
from salmonsim.core.fish import Event
from salmonsim.core.rates import RateContext, RateTable
from salmonsim.entities.fish import Fish

#: Juveniles swim down in the spring after their brood year.
_OUTMIGRATION_AGE, _OUTMIGRATION_DATE = 1, parse_date("Apr 15")


class Juveniles(Fish):
    """A brood on its way to sea.

    A brood enters the simulation in the run year of its youngest age, often 2. Its swim lies
    before that year's January 1, so its days are negative, and it meets its own spring's rates.
    """

    def migrate_to_sea(self) -> Process:
        """Swim down through the juvenile mortality of each place on the way."""
        history = self.brood.component.life_history
        # Another basin's fish start in no place of ours, and are simply at sea.
        places = list(self.basin.river.route(self.place).downstream()) if self.place else []
        days_to_sea = sum(place.km / history.km_per_day for _, place in places)
        spring = self._new_year + _OUTMIGRATION_DATE
        day: float = min(spring, history.birthday - int(days_to_sea) - 1)
        yield self.swim_until(day)
        self.basin.recorder.emit(self, Event.RELEASED, self.count, 1.0)
        for name, place in places:
            self.place = name
            day += place.km / history.km_per_day
            yield from place.pass_down(self, day)

    def rate(self, table: RateTable, kind: str, day: float) -> Share:
        year, stock = self.brood.year + _OUTMIGRATION_AGE, self.brood.component.stock
        context = RateContext(_OUTMIGRATION_AGE, year, stock, day - self._new_year, self.place)
        return self.basin.rate(table, kind, context)

    @property
    def _new_year(self) -> int:
        """January 1 of the year in which they swim down, as a day of the run year."""
        return (_OUTMIGRATION_AGE - self.age) * DAYS_A_YEAR
