"""Layouts of fisheries side by side, on the same good and bad years."""
