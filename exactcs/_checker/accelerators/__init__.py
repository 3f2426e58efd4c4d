"""Quicker ways to the answers of the definitions. A plain check calls none of them."""
