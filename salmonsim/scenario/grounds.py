"""Spawning grounds: one for each watershed and each run type that comes to it."""

from collections.abc import Iterable, Sequence

from salmonsim.core.fish import Origin
from salmonsim.entities.stocks import StockComponent
from salmonsim.fisheries.fishery import Fishery
from salmonsim.river_network.network import RiverNetwork


def grounds_of(
    network: RiverNetwork, components: Sequence[StockComponent], fisheries: Iterable[Fishery]
) -> dict[tuple[str, str], str]:
    """Name each ground for its natural stock, or else for its watershed."""
    stopped = {place for fishery in fisheries if fishery.takes_passing for place in fishery.at}
    stopped |= {name for name, place in network.places.items() if place.weir}
    types: dict[str, set[str]] = {watershed: set() for watershed in network.watersheds}
    for component in components:
        passed = {
            p for home in component.returns_to for p in network.route(home).names if p in stopped
        }
        for place in types.keys() & {component.home, *component.returns_to, *passed}:
            types[place].add(component.life_history.run_type)
    stocks = {
        (component.home, component.life_history.run_type): component.stock
        for component in components
        if component.origin is Origin.NATURAL
    }
    grounds = {}
    for watershed, run_types in types.items():
        for run_type in sorted(run_types or {""}):
            plain = watershed if len(run_types) <= 1 else f"{watershed} ({run_type})"
            grounds[watershed, run_type] = stocks.get((watershed, run_type), plain)
    return grounds
