"""The shape of the engine: what it tells a rate, and how it keeps events apart from fates."""

import ast
from pathlib import Path

import pytest

import salmonsim
from salmonsim.core.components import Component
from salmonsim.core.dates import parse_date
from salmonsim.core.draws import Streams
from salmonsim.core.fish import Fate
from salmonsim.entities.spawning import SpawningGround
from salmonsim.simulation.conditions import Conditions
from tests.rivers import count, fished, recorded, river

ENGINE = ("entities", "fisheries", "river_network", "simulation", "management")


def engine_nodes():
    for package in ENGINE:
        for file in Path(salmonsim.__file__).with_name(package).glob("*.py"):
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                yield f"{package}/{file.name}", node


def descendants(cls):
    return {
        name for child in cls.__subclasses__() for name in (child.__name__, *descendants(child))
    }


def test_the_engine_never_asks_which_pluggable_class_it_has():
    pluggable, asked = descendants(Component), set()
    for file, node in engine_nodes():
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
            asked |= {
                (file, name.strip("() "))
                for name in ast.unparse(node.args[1]).replace("|", ",").split(",")
            }
        elif isinstance(node, ast.Compare) and ast.unparse(node.left).startswith("type("):
            asked.add((file, ast.unparse(node.comparators[0])))
    assert ("simulation/ledger.py", "Fate") in asked
    assert {(file, name) for file, name in asked if name in pluggable} == set()


def test_every_rate_is_read_with_its_date_and_place(monkeypatch):
    read, rate = set(), Conditions.rate

    def spy(self, table, kind, context):
        if context.stock == "Hatchery" and self.climate.streams.kind.noise:
            read.add((kind, context.year, context.age, int(context.day), context.place))
        return rate(self, table, kind, context)

    monkeypatch.setattr(Conditions, "rate", spy)
    weir = {"removes": "all", "efficiency": 0.1}
    scenario = fished(
        {"rate": 0.1, "season": "Jun 3"},
        {"rate": 0.1, "at": "Main"},
        river={"Main": {"mortality": 0.1, "weir": weir}},
        life_histories={"fall": {"spawning": "Oct 1", "holding_mortality": 0.1}},
        hatcheries={"Hatchery": {"straying": 0.1, "returns_to": "Away"}},
    )
    recorded(scenario, Streams())
    # The mainstem takes four days to swim.
    assert read == {
        (kind, year, age, parse_date(date), place)
        for kind, year, age, date, place in (
            ("juvenile mortality", -1, 1, "Apr 15", "Home"),
            ("juvenile mortality", -1, 1, "Apr 19", "Main"),
            ("survival", 1, 3, "Jan 1", "Ocean"),
            ("ocean harvest", 1, 3, "Jun 3", "Ocean"),
            ("gear", 1, 3, "Jun 3", "Ocean"),
            ("straying", 1, 3, "Sep 1", "Ocean"),
            ("mainstem harvest", 1, 3, "Sep 3", "Main"),
            ("gear", 1, 3, "Sep 3", "Main"),
            ("river mortality", 1, 3, "Sep 5", "Main"),
            ("weir", 1, 3, "Sep 5", "Main"),
            ("holding mortality", 1, 3, "Oct 1", "Home"),
            ("holding mortality", 1, 3, "Oct 1", "Away"),
            ("intake", 1, 3, "Oct 1", "Home"),
        )
    }


def test_spawners_are_counted_as_they_spawn_whatever_their_fate(monkeypatch):
    def live_on(self, spawners):
        for adults in spawners:
            adults.remove(Fate.AT_SEA, adults.count, 1.0)

    usual = salmonsim.run(river(), expected=True)
    monkeypatch.setattr(SpawningGround, "die_after_spawning", live_on)
    assert count(recorded(river())[0], "spawned") == 0
    surviving = salmonsim.run(river(), expected=True)
    assert surviving.by_stock.equals(usual.by_stock)
    assert surviving.summary.equals(usual.summary)
    spawners = surviving.by_stock.query("stock == 'Home' and quantity == 'spawners'")
    assert spawners["mean"].item() == pytest.approx(2e6)
