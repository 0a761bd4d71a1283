"""GAF, as vg, minigraph and GraphAligner write it."""
