"""The life cycle. Start with `Cohort.live` in cohort.py, and follow its calls.

1. A brood is released, or leaves the gravel, and is marked (broods.py). Its fish then fall into
   *mark groups*, each with its own clip and tag.
2. Its juveniles swim down to sea (juveniles.py).
3. Each year at sea it meets survival, ocean fishing and maturation (life_cycle.py).
4. The adults that matured go home or stray (straying.py), and swim upriver (adults.py). Each place
   on the way has its fisheries, natural deaths and weir (river_network/places.py).
5. In their watershed they may hold, and some die. Hatcheries take some of the rest and keep them
   (hatchery.py), a weir may remove others, and those that are left spawn and die (spawning.py).
6. Their young are a later brood, by step 1. Their number follows the spawners only where a stock
   has a recruitment curve (recruitment.py), or a hatchery a broodstock rule (broodstock.py).

*Escapement* is the adults that enter a hatchery, are removed at any weir, or spawn in a river.

Events happen in the order of their dates. At one moment the order is that of `Priority`, in
core/clock.py: ocean fishing that ends then; stages, as the life cycle lists them; what happens in
the river; hatcheries and weirs at the spawning grounds; spawning.

A *process* is SimPy's word for a function that stops at each `yield` until the clock reaches the
event that it named. basin.py lists what the simulation provides: the clock, rates and the ledger.
"""
