"""What the results of all solvers share."""
