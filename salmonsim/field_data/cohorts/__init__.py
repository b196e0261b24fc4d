"""Cohort reconstruction from coded-wire tags, and the scenarios that it calibrates."""
