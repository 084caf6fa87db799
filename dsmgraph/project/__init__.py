"""The project graph: its attributes, their validation, and matrices and tables to and from it."""
