"""Days of a 365-day year, counted from 0 on January 1."""

import calendar
import datetime
import itertools
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from salmonsim.core.arrays import Array, Share
from salmonsim.core.errors import quote
from salmonsim.core.values import written_as

DAYS_A_YEAR = 365

# Spelt out because the calendar module's names follow the computer's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_NEW_YEAR = datetime.date(2001, 1, 1)
_DATE = re.compile(r"([a-z]{3,9})\.?\s*([0-9]{1,2})|([0-9]{1,2})\s*([a-z]{3,9})\.?")
#: The first day of each month.
MONTH_STARTS = tuple((_NEW_YEAR.replace(month=m) - _NEW_YEAR).days for m in range(1, 13))
#: A run year's fish may enter the river in the year before, and spawn in the year after.
_TIMELINE = np.arange(-DAYS_A_YEAR, 3 * DAYS_A_YEAR + 1)


def parse_date(value: object) -> int:
    """Read 'May 1' or '1 May'."""
    if match := _DATE.fullmatch(str(value).strip().lower()):
        name, day = match[1] or match[4], int(match[2] or match[3])
        for month, full in enumerate(_MONTHS, 1):
            last = calendar.monthrange(_NEW_YEAR.year, month)[1]
            if full.lower().startswith(name) and 1 <= day <= last + (month == 2):
                return (_NEW_YEAR.replace(month=month, day=min(day, last)) - _NEW_YEAR).days
    raise ValueError(f"{quote(value)} is not a date such as 'May 1'")


def month_of(days: Array) -> Array:
    """Give the month of each time, from 0 for January."""
    return np.asarray(np.searchsorted(MONTH_STARTS, days % DAYS_A_YEAR, side="right") - 1)


def format_date(day: int) -> str:
    date = _NEW_YEAR + datetime.timedelta(days=day % DAYS_A_YEAR)
    return f"{_MONTHS[date.month - 1][:3]} {date.day}"


@dataclass(frozen=True)
class Period:
    """The same `days` days in every year, from `start`. It may run over New Year."""

    start: int
    days: int

    @classmethod
    def parse(cls, value: object) -> "Period":
        """Read 'May 1 - Aug 31', in which both days count, or a single date."""
        if isinstance(value, Period):
            return value
        ends = re.split(r"[-\u2013\u2014]|\bto\b", str(value))
        if len(ends) > 2:
            raise ValueError(f"{quote(value)} is not a period such as 'May 1 - Aug 31'")
        first, last = parse_date(ends[0].strip()), parse_date(ends[-1].strip())
        return cls(first, (last - first) % DAYS_A_YEAR + 1)

    @property
    def end(self) -> int:
        """The first day after the period, past 365 if it runs over New Year."""
        return self.start + self.days

    def __str__(self) -> str:
        return f"{format_date(self.start)} - {format_date(self.end - 1)}"


@dataclass(frozen=True)
class Periods:
    """The days on which a fishery is open: one period, or several that do not overlap."""

    parts: tuple[Period, ...]

    @classmethod
    def parse(cls, value: object) -> "Periods":
        if isinstance(value, Periods):
            return value
        written = value if isinstance(value, list | tuple) else [value]
        parts = sorted(map(Period.parse, written), key=lambda part: part.start)
        for first, second in itertools.combinations(parts, 2):
            if second.start < first.end or first.start < second.end - DAYS_A_YEAR:
                raise ValueError(f"the periods {first} and {second} overlap")
        return cls(tuple(parts))

    @property
    def start(self) -> int:
        return min((part.start for part in self.parts), default=0)

    @property
    def end(self) -> int:
        return max((part.end for part in self.parts), default=0)

    @cached_property
    def days(self) -> int:
        return sum(part.days for part in self.parts)

    @cached_property
    def _open(self) -> Array:
        is_open = np.zeros(len(_TIMELINE), dtype=bool)
        for part in self.parts:
            is_open |= (_TIMELINE - part.start) % DAYS_A_YEAR < part.days
        return is_open

    @cached_property
    def _days_so_far(self) -> Array:
        return np.asarray(np.cumsum(self._open) - self._open, dtype=float)

    @cached_property
    def _turns(self) -> list[int]:
        return list(map(int, _TIMELINE[1:][np.diff(self._open)]))

    def covers(self, day: float) -> bool:
        return bool(self._open[int(day // 1) + DAYS_A_YEAR])

    def turns(self, after: float, before: float) -> list[int]:
        """List the days between two times on which it opens or closes."""
        return [day for day in self._turns if after < day < before]

    def open_days(self, since: float, until: Share) -> Array:
        """Count the days, and parts of days, for which it is open between two times."""
        first, last = (np.interp(time, _TIMELINE, self._days_so_far) for time in (since, until))
        return np.asarray(last - first)

    def written(self) -> object:
        return str(self) if len(self.parts) == 1 else [*map(str, self.parts)]

    def __str__(self) -> str:
        return ", ".join(map(str, self.parts)) or "closed"


Date = Annotated[int, written_as(parse_date, {"type": "string"}, format_date)]
Season = Annotated[Period, written_as(Period.parse, {"type": "string"}, str)]
