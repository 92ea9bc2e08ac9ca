"""A whole model as JSON, exactly; see docs/bgraph.md."""
