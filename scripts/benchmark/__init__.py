"""Measures texrender beside its peers. scripts/bench runs it."""
