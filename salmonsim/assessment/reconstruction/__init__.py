"""Natural production from escapement and mixed catches, without tags."""
