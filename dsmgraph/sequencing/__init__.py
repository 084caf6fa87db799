"""Orders of activities that shorten feedback."""
