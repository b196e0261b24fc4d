"""The river as a directed graph, with edges running downstream."""

from collections.abc import Collection, Iterator, Mapping

import networkx as nx

from salmonsim.core.errors import Problem
from salmonsim.river_network.places import OCEAN, Place
from salmonsim.river_network.routes import Route


def drainage(flows_to: Mapping[str, str]) -> "nx.DiGraph[str]":
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_node(OCEAN)
    graph.add_edges_from(sorted(flows_to.items()))
    return graph


def loops(flows_to: Mapping[str, str]) -> Iterator[Problem]:
    """Find where water runs in a circle, which also keeps it from the sea."""
    for cycle in nx.simple_cycles(drainage(flows_to)):
        start = cycle.index(min(cycle))
        circle = " -> ".join([*cycle[start:], *cycle[: start + 1]])
        message = f"the river loops and never reaches the {OCEAN}: {circle}"
        yield Problem(message, ("river", min(cycle), "flows_to"))


class RiverNetwork:
    """A tree of places that drains to the ocean.

    A place is a watershed if nothing flows into it, or if it has a spawning survey, a natural
    stock or a hatchery. Any other place is a reach.
    """

    def __init__(self, places: Mapping[str, Place], homes: Collection[str]) -> None:
        self.places = places
        self.graph = drainage({name: place.flows_to for name, place in places.items()})
        self.watersheds = [
            name
            for name, place in sorted(places.items())
            if not self.graph.in_degree(name) or place.spawning_survey or name in homes
        ]
        self.reaches = sorted(set(places) - set(self.watersheds))
        self.is_watershed = frozenset(self.watersheds).__contains__
        self._paths = nx.single_source_shortest_path(self.graph.reverse(copy=False), OCEAN)
        self._routes: dict[str, Route] = {}

    def route(self, place: str) -> Route:
        """Give the way from the sea up to a place."""
        if place not in self._routes:
            _ocean, *names = self._paths[place]
            self._routes[place] = Route({name: self.places[name] for name in names})
        return self._routes[place]

    def distance(self, place: str) -> float:
        """Give the kilometres from the sea to the top of a place."""
        return sum(passed.km for passed in self.route(place).places.values())
