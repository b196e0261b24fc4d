"""Files of the Regional Mark Information System (RMIS), and the fish that their tags represent."""
