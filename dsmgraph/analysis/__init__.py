"""What composes the algorithms: plans, queries, risk and tracking."""
