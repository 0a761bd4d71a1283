"""Choosing: through which index, and at which stage, each part of a selection is asked."""
