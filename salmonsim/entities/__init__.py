"""The life cycle. Start with `Cohort.live` in cohort.py, and follow its calls.

1. A brood is released (hatchery.py) or leaves the gravel (stocks.py), and is marked (marking.py).
2. Its juveniles swim down to sea (juveniles.py).
3. Each year at sea it meets survival, ocean fishing and maturation (life_cycle.py).
4. The adults that matured go home or stray (straying.py), and swim upriver (adults.py). Each place
   on the way fishes them (river_network/places.py, fisheries/fishing.py).
5. Those that arrive are the escapement. A hatchery takes some, and the rest spawn (spawning.py).
6. Their young, by a recruitment curve (recruitment.py) or a broodstock, are the next brood.

Each step is a SimPy process: a function that stops at each `yield` until the clock reaches the
event that it named. basin.py lists what the simulation provides: the clock, rates and the ledger.
"""
