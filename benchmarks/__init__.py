"""Time and memory beside samtools, as ratios within one run. docs/benchmarks.md has the method."""
