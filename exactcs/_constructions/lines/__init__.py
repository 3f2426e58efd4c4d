"""The search for packings of lines: frames of low coherence, in floats."""
