"""Managers: SimPy processes that forecast each season, set its regulations, and review it."""
