"""Sample folders, and estimates of production from them."""
