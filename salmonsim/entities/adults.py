"""Adults: the fish that have matured, from the river's mouth to the spawning grounds."""

from salmonsim.core.arrays import Share
from salmonsim.core.clock import Process
from salmonsim.core.fish import Event, Fate
from salmonsim.entities.fish import Fish


class Adults(Fish):
    """Mature fish of one brood that leave the sea together."""

    def return_to_spawn(self, departure: float) -> None:
        """Divide the fish among home and the watersheds that they stray to, and send them off."""
        shares = self.brood.component.straying.shares(self, departure)
        for adults in self._divide(shares):
            self.basin.clock.start(adults.migrate(departure))

    def migrate(self, departure: float) -> Process:
        """Swim from the sea to the destination. Those that arrive have escaped the fisheries."""
        basin, history = self.basin, self.brood.component.life_history
        route = basin.river.route(self.destination)
        for passage in basin.timetable.passages(route, history, departure):
            self.place = passage.name
            yield from passage.place.pass_up(self, passage, basin.fisheries)
        if not history.holding_mortality.is_zero:
            yield self.swim_until(passage.exit)
            dying = self.rate(history.holding_mortality, "holding mortality", passage.exit)
            self.remove_share(Fate.DIED_IN_RIVER, dying, "holding")
        basin.spawning_grounds[self.destination, history.run_type].receive(self)

    def remove_share(self, fate: Fate, share: Share, by: str = "") -> None:
        before = self.unfished
        super().remove_share(fate, share, by)
        # A weir's fish are escapement, so those that it would take with no fishing are too.
        if fate is Fate.WEIR and before is not None:
            self.basin.recorder.record_unfished_escapement(self, before - self.unfished)

    def _divide(self, shares: dict[str, Share]) -> list["Adults"]:
        """Draw the adults that make for each watershed."""
        divided = []
        parts = zip(shares.items(), self.split(list(shares.values())), strict=True)
        for (watershed, share), (count, unfished) in parts:
            adults = Adults(self.brood, self.basin, watershed, count, self.draws, unfished)
            adults.destination, adults.departures = watershed, self.departures
            self.basin.recorder.emit(adults, Event.BOUND_FOR, count, share, before=self.count)
            divided.append(adults)
        return divided
