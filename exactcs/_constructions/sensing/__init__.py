"""Stage 3, by shape: choosing the best frame that the catalogue has."""
