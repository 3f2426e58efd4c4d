"""Wide matrices that are mostly zero. Nothing here takes time or memory for the zeros."""
