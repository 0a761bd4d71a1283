"""What is raced against what."""

import shutil
from typing import NamedTuple

from .inputs import REAL_GAF, Workspace

COLUMNS = ("Job", "Peer", "Ours", "Peer's", "Speed", "Our memory", "Peer's", "Size")
_UNSHOWN = ("-o", "-g", "-O", "tag", "sam", "-x", "-a", "-nGRCh38", "-")


class Race(NamedTuple):
    job: str
    ours: str
    peer: str
    is_slow: bool = False
    """Run three times at most."""

    @property
    def can_run(self) -> bool:
        has_peer = not self.peer.startswith("vg ") or shutil.which("vg") is not None
        return has_peer and ("hprc." not in self.ours or REAL_GAF.exists())

    def row(self, space: Workspace) -> list[str]:
        ours, peer = (space.briefly() if self.is_slow else space).race(self.ours, self.peer)
        return [
            self.job,
            f"`{_without_files(self.peer)}`".replace("|", "\\|"),
            f"{ours.seconds:.2f} s",
            f"{peer.seconds:.2f} s",
            f"{peer.seconds / ours.seconds:.2f}x",
            f"{ours.megabytes:.0f} MB",
            f"{peer.megabytes:.0f} MB",
            self._extra_size(space),
        ]

    def _extra_size(self, space: Workspace) -> str:
        if "ours.bam" not in self.ours or "peer.bam" not in self.peer:
            return ""
        return f"{space.size('ours.bam') / space.size('peer.bam') - 1:+.1%}"


def _without_files(command: str) -> str:
    if command.startswith("python pysam"):
        return "pysam"
    return " ".join(word for word in command.split() if "." not in word and word not in _UNSHOWN)


_EXPRESSION = "'mapq>=30&&flag.proper_pair&&[NM]<2'"
_GIRAFFE_TO_BAM = (
    "tagfmt convert -@2 hprc.gaf -g hprc.gbz --contigs GRCh38 --sort position --write-index"
)
_GRAPH_TO_BAM = "tagfmt convert -@2 graph.tag -g graph.tgg --sort position --write-index"

# samtools' -m is per thread, ours is in all.
RACES = [
    Race(
        "TAG to BAM",
        "tagfmt convert -@2 reads.tag -g ref.fa -o ours.bam",
        "samtools view -@2 -b reads.sam -o peer.bam",
    ),
    Race(
        "TAG to BAM, -l 7",
        "tagfmt convert -@2 -l7 reads.tag -g ref.fa -o ours.bam",
        "samtools view -@2 -b reads.sam -o peer.bam",
        is_slow=True,
    ),
    Race(
        "TAG to BAM, -l 0",
        "tagfmt convert -@2 -l0 reads.tag -g ref.fa -O bam",
        "samtools view -@2 -u reads.sam",
    ),
    Race(
        "BAM to TAG",
        "tagfmt convert -@2 reads.bam -g ref.fa -O tag",
        "samtools view -@2 reads.bam",
    ),
    Race(
        "BAM to TAG, five times the reads",
        "tagfmt convert -@2 fivefold.bam -g ref.fa -O tag",
        "samtools view -@2 fivefold.bam",
        is_slow=True,
    ),
    Race(
        "BAM to TAG, --keep-tags",
        "tagfmt convert -@2 reads.bam -g ref.fa -O tag --keep-tags",
        "samtools view -@2 reads.bam",
    ),
    Race(
        "Position-sorted BAM to TAG",
        "tagfmt convert -@2 sorted.bam -g ref.fa -O tag",
        "samtools view -@2 sorted.bam",
    ),
    Race(
        "TAG to BAM, long reads",
        "tagfmt convert -@2 long.tag -g ref.fa -o ours.bam",
        "samtools view -@2 -b long.sam -o peer.bam",
        is_slow=True,
    ),
    Race(
        "BAM to TAG, long reads",
        "tagfmt convert -@2 long.bam -g ref.fa -O tag",
        "samtools view -@2 long.bam",
    ),
    Race(
        "Position-sorted TAG to BAM",
        "tagfmt convert -@2 sorted.tag -g ref.fa -o ours.bam",
        "samtools view -@2 -b sorted.sam -o peer.bam",
        is_slow=True,
    ),
    Race(
        "Graph: TAG to BAM, against linear",
        "tagfmt convert -@2 graph.tag -g graph.tgg -o ours.bam",
        "tagfmt convert -@2 linear.tag -g ref.fa -o peer.bam",
    ),
    Race(
        "Sort by position",
        "tagfmt sort -@2 -m768M reads.tag",
        "samtools sort -@2 -m384M -O sam reads.sam",
    ),
    Race(
        "Sort by read",
        "tagfmt sort -@2 -m768M -n reads.tag",
        "samtools sort -@2 -m384M -n -O sam reads.sam",
    ),
    Race(
        "normalize",
        "tagfmt normalize -@2 reads.tag -g ref.fa",
        "samtools view -@2 -h reads.sam",
    ),
    Race(
        "view -e, counting",
        f"tagfmt view -@2 -c -e {_EXPRESSION} reads.bam",
        f"samtools view -@2 -c -e {_EXPRESSION} reads.bam",
    ),
    Race(
        "view -e, to SAM",
        f"tagfmt view -@2 -O sam -e {_EXPRESSION} reads.bam",
        f"samtools view -@2 -e {_EXPRESSION} reads.bam",
    ),
    Race(
        "view -e, to BAM",
        f"tagfmt view -@2 -e {_EXPRESSION} reads.bam -o ours.bam",
        f"samtools view -@2 -e {_EXPRESSION} reads.bam -o peer.bam",
        is_slow=True,
    ),
    Race("validate", "tagfmt validate -@2 reads.tag", "samtools view -@2 -u reads.sam"),
    Race(
        "validate, with the graph",
        "tagfmt validate -@2 reads.tag -g ref.fa",
        "samtools view -@2 -u reads.sam",
    ),
    Race(
        "merge, BAM",
        "tagfmt merge -@2 first.bam second.bam -o ours.bam",
        "samtools merge -@2 first.bam second.bam -o peer.bam",
        is_slow=True,
    ),
    Race(
        "merge, BGZF TAG",
        "tagfmt merge -@2 first.tag.gz second.tag.gz -o ours.tag.gz",
        "samtools merge -@2 first.bam second.bam -o peer.bam",
        is_slow=True,
    ),
    Race(
        "giraffe's GAF to SAM",
        "tagfmt convert -@2 hprc.gaf -g hprc.gbz --contigs GRCh38 -O sam",
        "vg surject -t2 -x hprc.gbz -nGRCh38 -G -i -s hprc.gaf",
        is_slow=True,
    ),
    Race(
        "giraffe's GAM to SAM",
        "tagfmt convert -@2 hprc.gam -g hprc.gbz --contigs GRCh38 -O sam",
        "vg surject -t2 -x hprc.gbz -nGRCh38 -i -s hprc.gam",
        is_slow=True,
    ),
    Race(
        "giraffe's GAM to SAM, against its GAF in BGZF",
        "tagfmt convert -@2 hprc.gam -g hprc.gbz --contigs GRCh38 -O sam",
        "tagfmt convert -@2 hprc.gaf.gz -g hprc.gbz --contigs GRCh38 -O sam",
    ),
    Race(
        "giraffe's GAF to BAM, sorted and marked",
        f"{_GIRAFFE_TO_BAM} --mark-duplicates -o ours.bam",
        "vg surject -t2 -x hprc.gbz -nGRCh38 -G -i -s hprc.gaf | samtools fixmate -m -u - - "
        "| samtools sort -@2 -m384M -u - | samtools markdup -@2 --write-index - peer.bam",
        is_slow=True,
    ),
    Race(
        "giraffe's GAF to BAM, sorted and marked, against no marking",
        f"{_GIRAFFE_TO_BAM} --mark-duplicates -o ours.bam",
        f"{_GIRAFFE_TO_BAM} -o peer.bam",
    ),
    Race(
        "Graph: TAG to BAM, sorted and marked, against no marking",
        f"{_GRAPH_TO_BAM} --mark-duplicates -o ours.bam",
        f"{_GRAPH_TO_BAM} -o peer.bam",
    ),
    Race(
        "GAF to TAG",
        "tagfmt convert -@2 stable.gaf -g stable.gfa -O tag",
        "gaftools view stable.gaf -g stable.gfa --format stable",
        is_slow=True,
    ),
    Race(
        "GAM to TAG, against GAF",
        "tagfmt convert -@2 giraffe.gam -g stable.gfa -O tag",
        "tagfmt convert -@2 giraffe.gaf.gz -g stable.gfa -O tag",
    ),
    Race(
        "depth, by base",
        "tagfmt depth -@2 sorted.bam",
        "samtools depth -@2 sorted.bam",
    ),
    Race(
        "depth, by contig",
        "tagfmt depth -@2 --by contig sorted.bam",
        "samtools depth -@2 sorted.bam",
    ),
    Race(
        "depth of GAF",
        "tagfmt depth -@2 --matches-only -a vg.gaf -g stable.gfa",
        "vg pack -t2 -x stable.gfa -a vg.gaf -d",
        is_slow=True,
    ),
    Race(
        "A Python loop over flag and MAPQ",
        "python tagfmt_loop.py reads.tag",
        "python pysam_loop.py reads.sam",
    ),
    Race("Sort GAF", "tagfmt sort -@2 vg.gaf", "vg gamsort -t2 -G vg.gaf"),
    Race("stats", "tagfmt stats -@2 reads.bam -g ref.fa", "samtools stats -@2 reads.bam"),
    Race(
        "compare, two files in read order",
        "tagfmt compare -@2 by_read.tag by_read.tag -g ref.fa",
        "tagfmt validate -@2 by_read.tag -g ref.fa",
    ),
]
