"""The grammar language: ISO Prolog, with the thesis's arithmetic. It knows nothing of geometry."""
