"""0/1 matrices with a fixed number of ones in each column: samples in pools of nearly equal size."""
