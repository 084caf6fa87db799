"""Network diagrams, charts and the report, in one theme."""
