"""What surrounds the fish: the loop over years, the timetable, rates, the ledger and fieldwork."""
