"""Changes to a scenario, as plain data and as the text that holds it."""
