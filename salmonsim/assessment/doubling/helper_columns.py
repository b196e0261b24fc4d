"""In a table with a column for each stream, the columns that are not streams."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from salmonsim.core.errors import InputError, Problem, listing, quote
from salmonsim.files.tables.table import name_key

if TYPE_CHECKING:
    import pandas as pd

_ERROR = (
    r"(?:s ?[de]|sem|(?:st|std|standard) ?(?:dev|deviation|err|error)|std|var|variance"
    r"|cv(?: percent)?)"
)
_BOUND = (
    r"(?:\d\d )?(?:lower|upper|low|high|lo|hi|lwr|upr|min|max|[lu]c[il]|c[il])"
    r"(?: ?(?:\d\d|c[il]|limit|bound|lower|upper))*"
)
#: Whole headings that R, pandas and Excel give to row numbers, and endings of other measures.
_NOT_FISH = re.compile(
    r"x|v|id|no|n|index|row|row names|unnamed|"
    r"(.* )?(year|flow|cfs|temp|temperature|percent|pct|share|rate|ratio|sample size|effort)"
)
#: What tells like headings apart: SE (column D), SE.1 or SE...4.
_COUNTER = re.compile(r" ?\(column [A-Z]+\)$|[.:] ?\d+$")


def _words(heading: str) -> str:
    text = _COUNTER.sub("", heading).replace("%", " percent " * (not re.search(r"\d ?%", heading)))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _described(heading: str, kind: str, streams: Sequence[str]) -> list[str] | None:
    """List the streams that a column may give a measure of, or give None if it is no measure."""
    words = _words(heading)
    if re.fullmatch(kind, words):
        return list(streams)
    after, before = (
        re.fullmatch(f"(.+?) {kind}", words),
        re.fullmatch(f"{kind} (?:of )?(.+)", words),
    )
    # A stream may be called Lower Feather or SE Fork, but hardly Feather SE.
    if not (found := after or (before if kind == _ERROR or " " not in heading else None)):
        return None
    others, key = [name for name in streams if name != heading], name_key(found[1])
    named = [name for name in others if name_key(name) == key]
    named = named or [name for name in others if name_key(name).startswith(key)]
    return named or ([] if after and kind == _ERROR else None)


def _counts_rows(column: "pd.DataFrame") -> bool:
    """Recognise 1, 2, 3... or a second column of years, under any heading."""
    values = column.escapement.to_numpy()
    steps = len(values) > 3 and (abs(np.diff(values)) == 1).all() and len({*values}) == len(values)
    return bool(steps and (values.min() <= 1 or abs(values[0] - column.index[0]) <= 10))


def _standard_errors(heading: str, values: "pd.Series", fish: "pd.Series") -> "pd.Series":
    words = _words(heading).split()
    if "cv" in words:
        return values * fish / (100 if values.median() > 1 else 1)
    return values**0.5 if {"var", "variance"} & set(words) else values


def streams_in(table: "pd.DataFrame", place: str) -> tuple[dict[str, "pd.DataFrame"], list[str]]:
    """Give each stream's `escapement` and `se` by year, and notes on the other columns."""
    columns = {
        str(name): own.set_index("year") for name, own in table.groupby("stream", sort=False)
    }
    names = list(columns)
    errors = [name for name in names if _described(name, _ERROR, names) is not None]
    others = [
        name
        for name in names
        if name not in errors
        and (
            _NOT_FISH.fullmatch(_words(name) or "x")
            or _counts_rows(columns[name])
            or _described(name, _BOUND, names)
        )
    ]
    streams = {n: columns[n].assign(se=np.nan) for n in names if n not in (*errors, *others)}
    if not streams:
        raise InputError(Problem("has no column of fish; head it production", place=place))
    notes = [f"Columns that do not count fish are not assessed: {listing(others)}."] * bool(others)
    for name in errors:
        owners = _described(name, _ERROR, list(streams)) or []
        # Where every stream has a column of errors, each follows its own.
        if len(owners) > 1 and len(errors) == len(streams):
            owners = [own for own in owners if names.index(own) == names.index(name) - 1]
        if len(owners) != 1:
            why = (
                f"which stream's errors are in the column {quote(name)}? Head it with the stream's "
                f"name, as in {quote(f'{next(iter(streams))} SE')}"
            )
            raise InputError(Problem(why, place=place))
        if (own := streams[owners[0]]).se.isna().all():
            own["se"] = _standard_errors(name, columns[name].escapement, own.escapement)
            notes.append(f"The column {name} is read as the errors of {owners[0]}.")
    return streams, notes
