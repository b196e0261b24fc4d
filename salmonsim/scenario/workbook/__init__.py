"""A scenario as a workbook in the manner of CFM Sim."""
