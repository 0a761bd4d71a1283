"""The picture of a locus.

`reference` puts paths in terms of one contig, `pileup` counts and samples them, `layout` gives
each base its place, and the tracks draw what `picture` stacks and `page` wraps.
"""
