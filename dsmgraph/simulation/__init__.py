"""Monte Carlo runs of a project."""
