"""Factorial designs, their costs and the effects of their factors."""
