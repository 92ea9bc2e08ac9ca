"""What shows beyond the cut of a view."""
