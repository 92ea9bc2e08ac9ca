"""Grammars, their rules and matches, and derivations."""
