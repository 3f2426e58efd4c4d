"""The kinds of exact matrix, behind one interface, and the `Frame` that users hold."""
