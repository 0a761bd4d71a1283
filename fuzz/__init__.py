"""Mutation fuzzing of tagfmt's parsers under sanitizers. README.md here says how to run it."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
FIXTURES = CHECKOUT / "fixtures"
BUILD = CHECKOUT / "build" / "fuzz"
COVERAGE_LIBRARY = BUILD / "libcoverage.so"
TARGETS = (
    *("tag", "sam", "bam", "bgzf", "gaf", "gam"),
    *("gfa", "gbz", "indexes", "graph", "selection", "reference"),
)
