"""The kinds of matrix. Each says what its entries are, and what the format requires of it."""
