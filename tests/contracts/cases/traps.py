"""A gear with its own `selected`, and a stage that sends fish home early."""

from salmonsim.plugins import Gear, Length, Stage


class Pound(Gear, type="pound"):
    holds_from: Length = "45 cm"

    def selected(self, fish):
        return fish.size.share_above(self.holds_from) if fish.size else 1.0


class EarlyRun(Stage, type="early_run"):
    def act_on(self, cohort):
        cohort.mature(0.1)
