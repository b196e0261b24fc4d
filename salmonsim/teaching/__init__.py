"""Following one cohort through the engine, and the lessons that do so."""
