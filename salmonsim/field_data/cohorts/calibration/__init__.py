"""Laying the rates of real broods over a scenario."""
