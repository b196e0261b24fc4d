"""Deaths at sea that depend on density, read in each of the ways that a stage is offered."""

from salmonsim.plugins import Number, Stage


class Crowd(Stage, type="crowd"):
    """Reads one mark group, so its effect depends on the marking rate."""

    capacity: Number = 100_000

    def act_on(self, cohort):
        cohort.die(cohort.count / (cohort.count + self.capacity), "crowding")


class BroodCrowd(Crowd, type="brood_crowd"):
    def act_on(self, cohort):
        cohort.die(cohort.brood_count / (cohort.brood_count + self.capacity), "crowding")


class OceanCrowd(Crowd, type="ocean_crowd"):
    def act_on(self, cohort):
        cohort.die(cohort.ocean_count / (cohort.ocean_count + self.capacity), "crowding")
