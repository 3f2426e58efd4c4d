"""What exactcs and the float backend both need of the system. Importing it loads nothing heavy."""
