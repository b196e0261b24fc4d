"""A wild basin whose outcomes can be worked out by hand."""

import salmonsim
from tests.rivers import merged

#: 5,000 adults a year come to A, and 20,000 to B, which lies further up.
WILD = {
    "name": "Wild",
    "replicates": 40,
    "river": {
        "Lower": {"flows_to": "Ocean", "km": 50},
        "Upper": {"flows_to": "Lower", "km": 50},
        "A": {"flows_to": "Lower"},
        "B": {"flows_to": "Upper"},
    },
    "life_histories": {"fall": {"survival": {3: "1%"}, "maturation": {3: "100%"}}},
    "natural_stocks": {
        "A": {"recruits": 500_000, "life_history": "fall"},
        "B": {"recruits": 2_000_000, "life_history": "fall"},
    },
}
NET = {"Net": {"at": "Lower", "rate": "40%"}}
VARIABLE = {"fall": {"survival": {3: ["0.2%", "1%", "1.8%"]}}}


def wild(**changes):
    return salmonsim.load(merged(WILD, changes))


def value(table, column="mean", **labels):
    """Give the one cell that the labels pick."""
    for name, label in labels.items():
        table = table[table[name] == label]
    return table[column].item()
