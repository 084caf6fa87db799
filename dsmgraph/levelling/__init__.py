"""Resource links that keep a project within its capacities."""
