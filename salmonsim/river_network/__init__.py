"""The graph of ocean, reaches and watersheds that fish swim.

`network.py` gives the route to a place, and `routes.py` says when fish are in each place on it.
`places.py` says what happens to them there: first fishing, then natural deaths, then a weir.
"""
