"""What the text of a cell means: names, numbers, rates and tag codes."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeAlias

from salmonsim.core import limits
from salmonsim.core.errors import listing, quote, unknown
from salmonsim.files.tables.sheets import UNCALCULATED

Kind: TypeAlias = Literal["text", "code", "flag", "whole", "number", "rate", "percent"]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_NO_NUMBER = {"", "na", "n/a", "#n/a", "nan", "null", "<na>"}
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0"), False),
}
_SHEET_ERROR = re.compile(r"#(DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|#+)")
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ '\u2019]\d{3})+(?:[.,]\d*)?")
#: By decimal mark: the thousands separator that goes with it, and the form of a number.
_FORMS = {
    mark: (
        group,
        re.compile(
            rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
            r"(?:[eE][+-]?\d{1,3})?",
            re.ASCII,
        ),
    )
    for mark, group in (".,", ",.")
}
_GUARD = re.compile(r"^'(?= ?[=+@-])")
_ROUNDED_CODE = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.IGNORECASE)
#: Floats hold whole numbers exactly up to about here.
_LARGEST = 1e15


def tidy(text: str) -> str:
    """Drop stray and invisible spaces."""
    if text.isascii() and "\x1a" not in text:
        return " ".join(text.split())
    return unicodedata.normalize("NFC", " ".join(text.translate(_INVISIBLE).split()))


def name_key(text: str) -> str:
    """Reduce a column's or sheet's name to its letters and digits, in lower case."""
    return "".join(filter(str.isalnum, tidy(text).casefold()))


@dataclass(frozen=True)
class Column:
    """A column that a table should have.

    A `rate` is `0.25`, `25%` or `1/4`. A `percent` is `25` or `25%`. Both give 0.25, and lie
    between 0 and 1 unless `minimum` or `maximum` says otherwise.
    """

    name: str
    kind: Kind = "text"
    #: The column may be absent, and its cells blank.
    optional: bool = False
    #: The column must be there, but its cells may be blank.
    blanks: bool = False
    aliases: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    #: The only texts allowed. Any letter case is read as the spelling given here.
    choices: tuple[str, ...] = ()

    @property
    def numeric(self) -> bool:
        return self.kind not in ("text", "code", "flag")

    def read(self, text: str, numbers: "Numbers") -> str | float | None:
        """Give a cell's value, or None for a blank. A `ValueError` says what is wrong."""
        text = tidy(text)
        if text == UNCALCULATED:
            raise ValueError("holds a formula with no value; open the workbook and save it again")
        if _SHEET_ERROR.fullmatch(text):
            raise ValueError(f"holds the spreadsheet error {text}")
        value = self._number(text, numbers) if self.numeric else self._text(text)
        if value is None and not (self.optional or self.blanks):
            raise ValueError("is blank, but needs a value")
        return value

    @staticmethod
    def parse_flag(text: str) -> bool:
        if (word := text.casefold()) not in _FLAGS:
            raise ValueError(f"expected yes or no, not {quote(text)}")
        return _FLAGS[word]

    def _text(self, text: str) -> str | bool | None:
        # Result files put an apostrophe before text that a spreadsheet would take for a formula.
        text = _GUARD.sub("", text)
        if text in ("", "NA", "#N/A") and text not in self.choices:
            return None
        if self.kind == "flag":
            return self.parse_flag(text)
        if self.kind == "code":
            return _code(text)
        for choice in self.choices:
            if name_key(choice) == name_key(text):
                return choice
        if self.choices:
            raise ValueError(unknown("value", text, self.choices))
        return text

    def _number(self, text: str, numbers: "Numbers") -> float | None:
        value = numbers.read(text, self.kind)
        if value is None:
            return None
        share = self.kind in ("rate", "percent")
        low = self.minimum if self.minimum is not None or not share else 0
        high = self.maximum if self.maximum is not None or not share else 1
        if low is not None and value < low:
            raise ValueError(f"{quote(text)} is below {f'{low:.0%}' if share else f'{low:.12g}'}")
        if high is not None and value > high:
            bare = self.kind == "rate" and value <= 100 and not {"%", "/"} & set(text)
            hint = f"; did you mean {text}%?" if bare else ""
            bound = f"{high:.0%}" if share else f"{high:.12g}"
            raise ValueError(f"{quote(text)} is above {bound}{hint}")
        return value


def may_be_fraction(text: str, share: object) -> bool:
    """Say whether a percentage, such as 0.4, may have been typed for 100 times as much."""
    return isinstance(share, float) and 0 < share <= 0.01 and "%" not in text


def fraction_doubt(share: float) -> str:
    typed = f"{100 * share:.10f}".rstrip("0").rstrip(".")
    return f"{typed} is read as {typed}%; was {10_000 * share:g}% meant? If not, write {typed}%"


def count_column(name: str, **more: Any) -> Column:
    return Column(name, "whole", minimum=0, maximum=limits.FISH, **more)


def age_column(name: str) -> Column:
    return Column(name, "whole", minimum=1, maximum=limits.AGE)


class Names:
    """Finds names in any letter case, and gives each its first spelling."""

    def __init__(self) -> None:
        self._known: dict[str, str] = {}

    def add(self, name: str) -> str:
        return self._known.setdefault(name.casefold(), name)

    def find(self, name: str) -> str | None:
        return self._known.get(name.casefold())

    def unknown(self, what: str, name: str) -> str:
        return unknown(what, name, self._known.values())


def _code(text: str) -> str:
    """Undo the ways in which people and spreadsheets dress a code."""
    if text.isalnum():
        return text
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text)
    if _ROUNDED_CODE.fullmatch(text):
        raise ValueError(f"a spreadsheet has rounded the code to {text}; use the original file")
    if re.fullmatch(r"[1-9]\d{0,2}([., ])\d{3}(\1\d{3})*", text):
        return re.sub(r"\D", "", text)
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text)


def _readings(text: str) -> dict[str, Decimal]:
    """Read a number under each decimal mark that it could have."""
    text = text.removesuffix("%").strip().replace("\u2212", "-")
    if _SPACED.fullmatch(text):
        text = re.sub(r"[ '\u2019]", "", text)
    return {
        mark: Decimal(text.replace(group, "").replace(mark, "."))
        for mark, (group, form) in _FORMS.items()
        if len(text) < 100 and form.fullmatch(text)
    }


def looks_numeric(text: str) -> bool:
    return bool(_readings(tidy(text)))


@dataclass(frozen=True)
class Numbers:
    """How one table writes its numbers, which settles what `1,234` and `1.234` mean."""

    #: Empty where the table does not show it.
    decimal_mark: str = "."

    @classmethod
    def of(cls, cells: Iterable[str], separator: str) -> "Numbers":
        """Learn the decimal mark from the cells that can be read in only one way."""
        if not separator:
            return cls(".")
        readings = (_readings(tidy(cell)) for cell in cells if "," in cell or "." in cell)
        marks = {next(iter(found)) for found in readings if len(found) == 1}
        if not marks and separator == ",":
            return cls(".")
        return cls(marks.pop() if len(marks) == 1 else "")

    def read(self, text: str, kind: Kind = "number") -> float | None:
        """Give a number, or None for a blank. A `ValueError` says what is wrong."""
        text = tidy(text)
        if text.casefold() in _NO_NUMBER:
            return None
        share = kind in ("rate", "percent")
        if kind == "rate" and (ratio := re.fullmatch(r"(\d{1,9}) ?/ ?([1-9]\d{0,8})", text)):
            return int(ratio[1]) / int(ratio[2])
        if text.endswith("%") and not share:
            raise ValueError(f"{quote(text)} is a percentage, but a plain number is needed")
        exact = self._settle(text, kind)
        value = float(exact.scaleb(-2) if kind == "percent" or text.endswith("%") else exact)
        if not math.isfinite(value) or abs(value) > _LARGEST:
            raise ValueError(f"{quote(text)} is too large")
        if kind == "whole" and not value.is_integer():
            raise ValueError(f"{quote(text)} is not a whole number")
        return value

    def _settle(self, text: str, kind: Kind) -> Decimal:
        readings = _readings(text)
        if not readings:
            raise ValueError(f"{quote(text)} is not a number")
        small, large = min(readings.values(), key=abs), max(readings.values(), key=abs)
        if small == large or kind in ("rate", "percent"):
            return small
        if self.decimal_mark:
            return readings[self.decimal_mark]
        if kind == "whole":
            return large
        raise ValueError(
            f"{quote(text)} could be {large} or {small}; write {large}, or {text}0 for the fraction"
        )


class CodeBook:
    """Finds tag codes among the known ones, whichever side has lost its leading zeros."""

    def __init__(self, known: Iterable[str]) -> None:
        self._alike: dict[str, list[str]] = {}
        for code in dict.fromkeys(known):
            self._alike.setdefault(self._key(code), []).append(code)

    @staticmethod
    def _key(code: str) -> str:
        # Spreadsheets leave a code alone if it has a letter.
        return code.lstrip("0") if code.isdigit() else code.casefold()

    def find(self, code: str) -> str | None:
        """Give the known code, or None. A `ValueError` says that several fit."""
        alike = self._alike.get(self._key(code), [])
        if code in alike:
            return code
        # A spreadsheet takes all the zeros, so 0123 and 000123 are two codes.
        alike = [k for k in alike if not (code.isdigit() and code[0] == k[0] == "0")]
        if len(alike) > 1:
            raise ValueError(f"tag code {quote(code)} could be any of {listing(alike)}")
        return alike[0] if alike else None
