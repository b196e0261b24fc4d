"""A sample folder for `estimate`, made from agency files."""
