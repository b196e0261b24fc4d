"""Fisheries, their gear, the deaths that they cause and the controls on them.

Start with `Fisheries` in fishing.py, which is where fish are caught, at sea and in the river. It
asks each open `Fishery` (fishery.py) for its mortality, which follows from its rate and its gear
(gear.py, shaker.py). Fisheries that are open together compete (mortality.py), and one with a quota
closes when that is filled (quotas.py). Before each season, managers limit the fisheries by their
controls (control.py) and by harvest plans (plans.py), and results are held against objectives.py.
"""
