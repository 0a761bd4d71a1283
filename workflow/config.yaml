# A bake-off on the fixtures. Paths start from the directory that Snakemake works in.
samples: workflow/samples.tsv
graph: fixtures/graph.gfa
truth: fixtures/bake-off/truth.tag.gz
contigs: REF
results: results

# Sized for a few hundred reads. README.md has the defaults, which suit real ones.
shards: 2
threads: 1
mem_mb: 500
