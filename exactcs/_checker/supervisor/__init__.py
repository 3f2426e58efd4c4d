"""The limits on time and memory. They are held from outside, and no proof knows of them."""
