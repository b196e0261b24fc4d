"""The forms, which are described as data over the keys of a scenario."""
