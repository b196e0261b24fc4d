"""Running a scenario: blocks of replicates, workers, scores and results."""
