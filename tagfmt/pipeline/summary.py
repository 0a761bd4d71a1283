"""What a job did, for the few lines at its end."""

from collections import Counter
from dataclasses import dataclass, field

from tagfmt.io.notices import tell
from tagfmt.model.context import Tally
from tagfmt.records.kernel import Kernel

_UNSAID = {"assumed_matches", "duplicate", "placed"}
"""Counts that have no line of their own."""
_WORDING = {
    "parted": "runs of records whose name had come before, each taken as a fragment of its own, as "
    "it was too late to start again (--collate would have joined them)",
    "unexamined": "records kept without a test for duplicates, as they have no name or SAM could "
    "not hold them",
    "skipped": "invalid records skipped",
    "missing_mate": "reads whose mate's primary is absent (mate fields, strand too, unchecked; "
    "from SAM, --keep-tags keeps MC, MQ and TLEN)",
    "missing_primary": "reads with only secondary alignments in the input",
    "orphan_secondary": "secondary records left out, having no SEQ and no primary to take it "
    "from (--rejects keeps them)",
    "lone_supplementary": "reads with no primary record, for which a supplementary one stands in",
    "joined_piece": "supplementary records joined to their reads' lines (from SAM, --keep-tags "
    "keeps each one's role, MAPQ and fields)",
    "covered_piece": "supplementary records left out, as other pieces align all their bases",
    "unknown_bases": "split reads given N for bases that every piece had hard-clipped",
    "per_base_dropped": "split reads whose per-base fields were left out, as they cover one piece",
    "made_unmapped": "records flagged as mapped but aligning no base, now flagged as unmapped",
    "off_contig": "reads with too little on the chosen contigs to place them, written as unmapped",
    "tied_copy": "reads that fit several copies of a repeat equally, given MAPQ 0",
    "unaligned_allele": "records with an allele as an insertion and a deletion, as it is unlike "
    "the reference or past the limit on work",
    "off_contig_secondary": "secondary alignments that only a gp field can hold",
    "lost_secondary": "secondary alignments left out, being off the chosen contigs with no "
    "primary to carry them (--rejects keeps them)",
    "stale_path": "graph paths in gp fields ignored, as the record has moved or the graph differs",
    "renumbered": "sequences after splitting at joins; they are renumbered from 1, so TAG on the "
    "old graph does not fit the new",
    "gfa_fields": "lines of GFA whose optional fields were left out",
    "gfa_lines": "lines of GFA left out, being jumps, containments, reads or of other such kinds",
    "faulty_contig": "faulty contigs left out (graph info --all says what is wrong with each)",
    "off_graph": "reads on contigs that the graph lacks, taken as unmapped",
    "off_graph_piece": "secondary and supplementary records left out, as they or their primary "
    "are on contigs that the graph lacks",
    "capped_quality": "reads with base qualities over 93, which were lowered to that",
    "no_longer_proper": "reads whose pair is not proper on the contigs (see --max-fragment)",
    "intron_forgotten": "spliced records, whose N will come back as D (--keep-tags keeps it, and "
    "so does --min-intron on the way back)",
    "respelled": "records that will come back with another spelling of their CIGAR, SEQ or mate "
    "fields, or of an unmapped read's place or MAPQ",
    "stale_originals": "gr fields ignored, as their lines have changed or do not fit the contigs",
    "hard_clipped": "reads written without their hard-clipped bases",
    "empty_read": "reads left out, having no bases",
    "unnamed": "reads named *, now named after their place in the input",
    "no_bases": "unaligned reads whose bases the input lacks, so that SEQ is * in SAM and N "
    "elsewhere (with GAF, --reads supplies them)",
    "unedited": "lines with no CIGAR, taken by their paths and intervals, so that their deletions "
    "and mismatches are unseen (align with -c to have them)",
    "wrong_path_end": "lines whose path end (column 9) was repaired from their edits",
    "backward_edits": "lines whose cg was written backwards, and was turned",
    "ambiguous_match": "lines that take an ambiguous base, such as N, for a match or another base",
    "fewer_matches": "lines with fewer matches than column 10 claims (are these the graph and the "
    "reads that the aligner was given?)",
    "clipped_line": "lines that had only part of their read, and were placed within it",
    "needless_unaligned": "unaligned lines left out, as a line of the same read is aligned (if "
    "it is the mate's, --reads tells them apart)",
    "secondary_of_unmapped": "secondary and supplementary alignments left out, as the aligner "
    "leaves their read's primary unaligned (--rejects keeps them)",
    "improper_pair": "pairs called proper though one read is unaligned, now not flagged as proper",
    "same_name_pair": "pairs made of two different reads that have one name",
    "renamed_mate": "reads that now have their mate's name, as a fragment has only one "
    "(--unpaired keeps their own)",
    "empty_record": "secondary and supplementary records left out, being unmapped (--rejects "
    "keeps them)",
    "unjudged_pair": "pairs not flagged as proper, as the aligner gave no verdict (converted "
    "straight to SAM or BAM, they are judged on the contigs)",
    "clashing_field": "optional fields left out, as GAF has its own use for their tags (such as "
    "fn, fp and bq)",
    "undeclared_group": "records whose RG has no @RG line, which Picard and GATK refuse (describe "
    "each group with its own --read-group)",
    "no_group": "records in none of the header's read groups, which GATK refuses (--keep-tags "
    "RG carries a group through TAG, and a single --read-group gives one to all)",
    "comment_dropped": "comments between records left out",
}


@dataclass
class Summary:
    records: int = 0
    """How many were written."""
    counts: Counter[str] = field(default_factory=Counter)
    """What was repaired, skipped or left out, by kind."""
    fields_left_out: set[str] = field(default_factory=set)
    """The tags of optional fields that were not carried over."""
    has_mates: bool = field(default=False, compare=False, repr=False)
    """Whether any read was found together with its mate."""

    def notes(self) -> list[str]:
        lines = [
            f"{_WORDING[kind]}: {count:,}{self._advice(kind)}"
            for kind, count in self.counts.items()
            if kind not in _UNSAID
        ]
        if "duplicate" in self.counts:
            duplicates, placed = self.counts["duplicate"], self.counts["placed"]
            share = duplicates / max(placed, 1)
            lines.append(f"duplicates: {duplicates:,} of {placed:,} aligned reads ({share:.2%})")
        if self.fields_left_out:
            tags = ", ".join(sorted(self.fields_left_out))
            lines.append(f"optional fields left out (--keep-tags keeps them): {tags}")
        return lines

    def _advice(self, kind: str) -> str:
        if kind == "missing_mate" and not (self.has_mates or is_mostly_skipped(self)):
            return "; no read has its mate, so if they were aligned singly, give --unpaired"
        return ""


def is_mostly_skipped(summary: Summary) -> bool:
    return summary.counts["skipped"] > summary.records


def tell_what_is_unscored(summary: Summary, file_name: str) -> None:
    """For commands whose results have no place for it."""
    for kind in ("skipped", "parted", "off_graph", "off_graph_piece", "unedited"):
        if count := summary.counts[kind]:
            tell(f"{file_name}: {_WORDING[kind]}: {count:,}")


def add_to_summary(summary: Summary, kernel: Kernel) -> None:
    summary.records += kernel.records
    summary.has_mates |= kernel.has_mates
    summary.fields_left_out.update(kernel.left_out)
    for number, count in enumerate(kernel.tallies):
        if count:
            summary.counts[Tally(number).name.lower()] += count
