"""Exploring a grammar's language: many designs, derived side by side, and the pages that show them."""
