"""The set of all plans with given margins and bounds: its shape, its vertices and its tables."""
