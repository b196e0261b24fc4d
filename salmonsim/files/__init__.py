"""Text, YAML, tables and output folders, for any job."""
