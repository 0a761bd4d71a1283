"""What is raced against what."""

from typing import NamedTuple


class Race(NamedTuple):
    job: str
    ours: str
    peer: str
    target: float | None = None
    """How many times as fast as the peer we mean to be."""


# samtools' -m is per thread, ours is in all.
RACES = [
    Race(
        "TAG to BAM",
        "tagfmt convert -@2 reads.tag -g ref.fa -o ours.bam",
        "samtools view -@2 -b reads.sam -o peer.bam",
        2,
    ),
    Race(
        "TAG to BAM, -l 0",
        "tagfmt convert -@2 -l0 reads.tag -g ref.fa -o ours.bam",
        "samtools view -@2 -u reads.sam -o peer.bam",
        1,
    ),
    Race(
        "BAM to TAG",
        "tagfmt convert -@2 reads.bam -g ref.fa -o ours.tag",
        "samtools view -@2 reads.bam -o peer.sam",
        1,
    ),
    Race(
        "Sort by position",
        "tagfmt sort -@2 -m768M reads.tag -o ours.tag",
        "samtools sort -@2 -m384M reads.sam -o peer.sam",
        1.5,
    ),
    Race(
        "Sort by read",
        "tagfmt sort -@2 -m768M -n reads.tag -o ours.tag",
        "samtools sort -@2 -m384M -n reads.sam -o peer.sam",
        2,
    ),
    Race(
        "normalize",
        "tagfmt normalize -@2 reads.tag -g ref.fa -o ours.tag",
        "samtools view -@2 -h reads.sam -o peer.sam",
        1,
    ),
    Race(
        "validate",
        "tagfmt validate -@2 reads.tag -g ref.fa",
        "samtools view -@2 -u reads.sam",
        1,
    ),
    Race(
        "merge, BAM",
        "tagfmt merge -@2 first.bam second.bam -o ours.bam",
        "samtools merge -@2 first.bam second.bam -o peer.bam",
        1,
    ),
    Race(
        "merge, BGZF TAG",
        "tagfmt merge -@2 first.tag.gz second.tag.gz -o ours.tag.gz",
        "samtools merge -@2 first.bam second.bam -o peer.bam",
        1,
    ),
]
