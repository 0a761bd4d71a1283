"""GBZ, versions 1 to 3: vg's graph with its haplotypes, in a GBWT."""
