"""Every option that several commands take, declared once.

Each is a keyword of the commands' functions, and its Flag is how the command line spells it. What
it does, and its default, are where `job.options` is asked for it.
"""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, NamedTuple, TypedDict

from tagfmt.errors import UsageError

if TYPE_CHECKING:
    from tagfmt.graph.sources.loading import GraphSource
    from tagfmt.io.files.input import FileName, FileNames, Progress

FLAG_NAMES = (
    *("PAIRED", "PROPER_PAIR", "UNMAP", "MUNMAP", "REVERSE", "MREVERSE"),
    *("READ1", "READ2", "SECONDARY", "QCFAIL", "DUP", "SUPPLEMENTARY"),
)
"""samtools', from the lowest bit up."""
UNCOUNTED_FLAGS = 0x704
"""Unmapped, secondary, failed and duplicate: what samtools depth leaves out."""

Texts = str | Iterable[str] | None
Tags = bool | str | Iterable[str]


def parse_flags(flags: int | str) -> int:
    """A number in decimal, octal or hexadecimal, or samtools' names of flags parted by commas."""
    if not isinstance(flags, str):
        return flags
    text = flags.upper()
    if re.fullmatch("[1-9][0-9]{0,4}|0[0-7]{0,6}|0X[0-9A-F]{1,4}", text):
        return int(text, 16 if "X" in text else 8 if text[0] == "0" else 10)
    if not (names := set(text.split(","))) <= set(FLAG_NAMES):
        raise UsageError(f"for flags, give a number, or names among {', '.join(FLAG_NAMES)}")
    return sum(1 << FLAG_NAMES.index(name) for name in names)


class Flag(NamedTuple):
    names: str
    value: str
    """As help shows it, which also tells its type; with "..." if it may be given again."""
    help: str


class Resources(TypedDict, total=False):
    threads: Annotated[
        int | None, Flag("-@ --threads", "N", "[default: the available cores, up to 8]")
    ]
    memory: Annotated[
        int | str, Flag("-m --memory", "SIZE", "Memory for sorting.  [default: 768M]")
    ]
    temp_dir: Annotated[
        "FileName | None",
        Flag("-T --temp-dir", "DIR", "Where to spill.  [default: beside the output, else $TMPDIR]"),
    ]
    progress: "Progress | None"


class Contigs(TypedDict, total=False):
    contigs: Annotated[
        Texts,
        Flag(
            "--contigs",
            "LIST...",
            "The reference: samples, contig names, globs, @FILE or 'sequences'; ^ leaves out.",
        ),
    ]


class OnGraph(TypedDict, total=False):
    graph: Annotated["GraphSource | None", Flag("-g --graph", "FILE", "The graph: <graphs>.")]
    coordinates: Annotated[
        str | None,
        Flag(
            "--coordinates",
            "nodes|segments",
            "What a path's names are in a GBZ that has both.  [default: whichever fit]",
        ),
    ]


class Selecting(TypedDict, total=False):
    regions: Annotated[Texts, Flag("--region", "REGION...", "Only records in any of these.")]
    between: Annotated[
        bool, Flag("--between", "", "Also those off a region's contig, as in an insertion.")
    ]
    target_file: Annotated[
        "FileName | None", Flag("-L --target-file", "FILE", "Only records in this BED's rows.")
    ]
    require_flags: Annotated[
        int | str, Flag("-f --require-flags", "FLAGS...", "Only records with all of these.")
    ]
    exclude_flags: Annotated[
        int | str,
        Flag("-F --exclude-flags --excl-flags", "FLAGS...", "No record with any of these."),
    ]
    min_mapq: Annotated[float, Flag("-q --min-mapq", "MAPQ", "The lowest MAPQ.")]
    qname_file: Annotated[
        "FileName | None",
        Flag("-N --qname-file", "FILE", "Only reads named in this file; ^FILE for the others."),
    ]
    tag: Annotated[Texts, Flag("-d --tag", "TAG[:VALUE]...", "Only records with this field.")]
    expression: Annotated[
        Texts,
        Flag(
            "-e --expression --expr",
            "EXPR...",
            "Only where this holds: samtools' language, with identity, matches, mismatches, "
            "clipped, off_contig and path.",
        ),
    ]
    subsample: Annotated[
        float | None, Flag("--subsample", "SHARE", "Only this share of the fragments.")
    ]
    subsample_seed: Annotated[
        int, Flag("--subsample-seed", "N", "Chooses that share.  [default: 0]")
    ]


class Inputs(Resources, Selecting, Contigs, OnGraph, total=False):
    """For every command that reads alignments."""

    input_contigs: Annotated[
        Texts,
        Flag("--input-contigs", "LIST...", "The input's contigs, if its header cannot tell."),
    ]
    collate: Annotated[
        bool, Flag("--collate", "", "Regroup fragments without first trying to stream.")
    ]


class Reading(Inputs, total=False):
    skip_invalid: Annotated[
        bool, Flag("--skip-invalid", "", "Go on past bad records, and count them.")
    ]


class GivenReads(TypedDict, total=False):
    reads: Annotated[
        "FileNames",
        Flag(
            "--reads",
            "FILE...",
            "FASTQ, FASTA or BAM with what GAF or GAM lacks. Repeat for each file.",
        ),
    ]


class Naming(Contigs, total=False):
    """How the chosen contigs are listed."""

    dictionary: Annotated[
        "FileName | None",
        Flag("--dict", "FILE", "The reference's FASTA; or only its .dict, .fai, SAM or BAM."),
    ]
    rename_contigs: Annotated[
        "FileName | None",
        Flag("--rename-contigs", "FILE", "Other names for contigs: the old and the new on a line."),
    ]
    full_names: Annotated[bool, Flag("--full-names", "", "Keep sample#haplotype# on contig names.")]


class Projecting(Naming, total=False):
    keep_tags: Annotated[
        Tags,
        Flag("--keep-tags", "[LIST]", "Carry optional fields: all, or those like RG,MM,ML."),
    ]
    read_group: Annotated[
        Texts,
        Flag(
            "--read-group",
            "FIELDS...",
            "For every record: ID:1,SM:x,PL:ILLUMINA. Repeat it to describe the records' own "
            "groups.",
        ),
    ]
    sample: Annotated[
        str | None, Flag("--sample", "NAME", "Short for a read group of this sample.")
    ]
    unpaired: Annotated[
        bool, Flag("--unpaired", "", "Take each read as a fragment of its own, whatever its name.")
    ]
    left_align: Annotated[
        bool, Flag("--left-align/--no-left-align", "", "Shift gaps left, on a graph with joins.")
    ]
    eqx: Annotated[bool, Flag("--eqx", "", "Write = and X in place of M.")]
    min_intron: Annotated[
        int | None, Flag("--min-intron", "BASES", "Write jumps from this length up as N.")
    ]
    max_gap: Annotated[
        int,
        Flag(
            "--max-gap",
            "N",
            "A longer jump starts a supplementary record.  "
            "[default: 100000; 10000000 with --min-intron]",
        ),
    ]
    max_fragment: Annotated[
        int | None,
        Flag(
            "--max-fragment",
            "BASES",
            "A longer pair is not proper.  [default: 3000; none with introns]",
        ),
    ]


class Marking(TypedDict, total=False):
    mark_duplicates: Annotated[
        bool, Flag("--mark-duplicates", "", "Flag duplicate fragments, as Picard would.")
    ]
    remove_duplicates: Annotated[bool, Flag("--remove-duplicates", "", "Leave them out instead.")]


class Framing(TypedDict, total=False):
    """Of any file of alignments that is written."""

    format: Annotated[
        str | None,
        Flag(
            "-O --format",
            "FORMAT",
            "<names>, or the input's own; add .gz for BGZF.  [default: by the extension]",
        ),
    ]
    level: Annotated[int | None, Flag("-l --level", "LEVEL", "How hard to compress.")]
    no_pg: Annotated[bool, Flag("--no-PG", "", "Add no @PG line to the header.")]
    command_line: str | None


class Writing(Framing, total=False):
    write_index: Annotated[
        bool, Flag("--write-index", "", "Index the output, which must be sorted by position.")
    ]
    rejects: Annotated[
        "FileName | None", Flag("--rejects", "FILE", "Skip bad records, and keep them here.")
    ]


# What each command takes, where that is several of the above.


class Decoding(GivenReads, Reading, total=False):
    pass


class Validating(GivenReads, Inputs, total=False):
    pass


class Rewriting(Marking, Writing, Projecting, Decoding, total=False):
    pass


class Normalizing(Marking, Writing, Reading, total=False):
    format: Annotated[
        str | None, Flag("-O --format", "FORMAT", "tag or tag.gz.  [default: by the extension]")
    ]


class Splitting(Framing, Reading, total=False):
    pass


class Counting(Naming, Decoding, total=False):
    pass


class Indexing(Resources, OnGraph, total=False):
    pass


class Describing(Resources, Contigs, total=False):
    check: Annotated[
        bool, Flag("--check", "", "Read all of even a large binary graph, to find damage.")
    ]


class GraphWriting(Resources, Naming, total=False):
    pass


class Simulating(Resources, Writing, Contigs, total=False):
    skip_invalid: bool
