"""Space planning: from a list of rooms and objectives to labelled room solids (Arvin 2004)."""
