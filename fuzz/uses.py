"""The calls to the public API that an input goes through. Each takes the input's path."""

import contextlib
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import tagfmt
from fuzz.seeds import converted, drawn_reads, graph
from tagfmt import SideGraph
from tagfmt.formats.cram.fai import fai_fits
from tagfmt.pipeline.fragments import grouping
from tagfmt.records import source

Use = Callable[[str], object]

_OUTPUT = "output"
_WORDS = "qname,flag,mapq,cigar,qual,identity,library,[AS],[NM]"
_REGIONS = (("chr1:1-150", "chr2:300"), ("chr1:100-900",), ("chr2", "*"), ("*",))


def _writing(function: Callable[..., object], **options: Any) -> Use:
    return partial(function, output=_OUTPUT, threads=1, **options)


def _reading(function: Callable[..., object], **options: Any) -> Use:
    return lambda path: str(function(path, threads=1, **options))


def _to_valid_tag(path: str, **options: Any) -> None:
    tagfmt.convert(path, _OUTPUT, format="tag", threads=1, **options)
    try:
        report = tagfmt.validate(_OUTPUT, graph=options.get("graph"), threads=1)
    except tagfmt.TagfmtError as error:
        raise AssertionError(f"validate cannot read what convert wrote: {error}") from None
    assert report.is_valid, f"validate rejects what convert wrote:\n{report}"


def _there_and_back(path: str, format: str, graph: SideGraph, **options: Any) -> None:
    tagfmt.convert(path, "between", format=format, graph=graph, threads=1, **options)
    _to_valid_tag("between", graph=graph, keep_tags=True)


def _as_if_long(path: str, **options: Any) -> None:
    """Only a long file is cut by glances, and has its mates paired without a sort."""
    with (
        patch.object(grouping, "LOOK_AHEAD_BYTES", 1),
        patch.object(grouping, "has_near_mates", lambda *_: True),
        patch.multiple(source, _FIRST_GLANCE=64, _WORTH_A_TASK=1),
    ):
        _to_valid_tag(path, **options)
        tagfmt.sort(path, _OUTPUT, memory="64K", skip_invalid=True, threads=1)


def _read_values(path: str, **options: Any) -> None:
    with tagfmt.open(path, keep_tags=True, **options) as reader:
        for alignment in reader:
            repr(alignment), alignment.tags
            for decode in (alignment.modified_bases, alignment.homopolymers, alignment.canonical):
                with contextlib.suppress(tagfmt.TagfmtError):
                    decode()


def _fetch_mates(path: str, graph: SideGraph) -> None:
    with tagfmt.open(path, graph=graph) as reader:
        for alignment in list(reader.fetch("chr1:150-650"))[:3]:
            reader.mate(alignment)


def _sort_and_query(path: str, output: str, graph: SideGraph) -> None:
    tagfmt.sort(path, output, write_index=True, skip_invalid=True, threads=1)
    tagfmt.view(output, count=True, regions=[_first_contig(graph), "*"], graph=graph, threads=1)


def _first_contig(graph: SideGraph) -> str:
    return next(iter(graph.contigs)).split("#")[-1]


def of_alignments(name: str, **options: Any) -> list[Use]:
    """For a file in any format, whose reads lie on the graph of that name."""
    options["graph"] = graph(name)
    lenient = {**options, "keep_tags": True, "skip_invalid": True}
    return [
        partial(_to_valid_tag, **options),
        partial(_to_valid_tag, **lenient),
        partial(_to_valid_tag, **lenient, collate=True, sort="position", rejects="rejects"),
        partial(_there_and_back, format="sam", **lenient),
        partial(_there_and_back, format="bam", **lenient),
        partial(_there_and_back, format="gaf", **lenient),
        _writing(tagfmt.convert, format="fastq", **lenient),
        _reading(tagfmt.stats, **options),
        _reading(tagfmt.validate, **options),
        _writing(tagfmt.depth, matches_only=True, **options),
        partial(_read_values, **options),
        _writing(tagfmt.view, columns=_WORDS, skip_invalid=True),
        _writing(tagfmt.view, columns=f"{_WORDS},seq,path,off_contig,pos", **lenient),
        _writing(tagfmt.view, count=True, expression="identity < 1", regions="3", **options),
        _writing(tagfmt.view, exclude_flags="MUNMAP,SECONDARY", skip_invalid=True),
        _reading(tagfmt.validate),
        _reading(tagfmt.stats),
        _writing(tagfmt.sort, expression="[AS] || flag.munmap", skip_invalid=True),
        _writing(tagfmt.view, remove_duplicates=True, **lenient),
        _writing(tagfmt.sort, mark_duplicates=True, format="bam", **lenient),
    ]


def of_records(name: str, format: str) -> list[Use]:
    """For TAG, SAM and BAM, which can also be sorted, indexed and read without a graph."""
    indexed = "indexed.tag.gz" if format == "tag" else "indexed.bam"
    only_tag = [
        partial(_there_and_back, format="sam", graph=graph(name), eqx=True, min_intron=3),
    ]
    return [
        *of_alignments(name),
        *(only_tag if format == "tag" else []),
        comparing(name),
        partial(_as_if_long, graph=graph(name), skip_invalid=True),
        partial(_to_valid_tag, keep_tags=True, skip_invalid=True),
        _writing(tagfmt.convert, format="sam", skip_invalid=True),
        _writing(tagfmt.convert, format="bam", sort="position", skip_invalid=True),
        _writing(tagfmt.sort, by="read", memory="1K"),
        _writing(tagfmt.view, min_mapq=5, exclude_flags=256, regions="1", skip_invalid=True),
        partial(_sort_and_query, output=indexed, graph=graph(name)),
        lambda path: tagfmt.merge([path, path], _OUTPUT, by="read", threads=1),
    ]


def comparing(name: str) -> Use:
    truth = drawn_reads(name)
    return lambda path: str(
        tagfmt.compare(truth, [path], graph=graph(name), differences=_OUTPUT, threads=1)
    )


def splitting(path: str) -> None:
    tagfmt.split(path, ["shard1", "shard2"], threads=1)


def by_segments() -> Use:
    """For a GBZ with the segments that vg_files.py gives it."""
    with open("named.gaf", "w") as file:
        file.write("r\t202\t0\t202\t+\t<s1\t202\t0\t202\t202\t202\t60\tcs:Z::202\n")
    return lambda path: _to_valid_tag("named.gaf", graph=path, skip_invalid=True)


def of_reads(gaf: str, name: str) -> list[Use]:
    """For the FASTQ or FASTA that goes with a GAF file."""
    places = range(len(of_alignments(name)))
    return [lambda path, at=at: of_alignments(name, reads=[path])[at](gaf) for at in places]


def _in_each_format(name: str) -> list[str]:
    paths = [f"selected.{format}" for format in ("tag", "sam", "bam", "gaf")]
    for path in paths:
        Path(path).write_bytes(converted(drawn_reads(name, 8), path[-3:], name))
    return paths


def _as_argument(path: str) -> str:
    return os.fsdecode(Path(path).read_bytes())


def of_expression(name: str) -> list[Use]:
    """The input is the text of -e or of --columns."""

    def use(option: str, reads: str, path: str) -> None:
        tagfmt.view(reads, _OUTPUT, graph=graph(name), threads=1, **{option: _as_argument(path)})

    files = _in_each_format(name)
    return [partial(use, option, each) for option in ("expression", "columns") for each in files]


def _to_readable_sam(reads: str, name: str, **options: Any) -> None:
    tagfmt.convert(reads, "between", format="sam", graph=graph(name), threads=1, **options)
    try:
        tagfmt.convert("between", _OUTPUT, format="bam", threads=1)
    except tagfmt.TagfmtError as error:
        raise AssertionError(f"convert cannot read the SAM that it wrote: {error}") from None


def of_argument(name: str, option: str) -> list[Use]:
    """The input is the text of an option. It may name a file, so like any argument has no NUL."""

    def use(reads: str, path: str) -> None:
        _to_readable_sam(reads, name, **{option: _as_argument(path).replace("\0", "")})

    return [partial(use, each) for each in _in_each_format(name)]


def of_naming(name: str, option: str) -> list[Use]:
    """The input is the file of --dict or --rename-contigs."""
    files = _in_each_format(name)
    return [
        *(lambda path, each=each: _to_readable_sam(each, name, **{option: path}) for each in files),
        lambda path: _writing(tagfmt.depth, graph=graph(name), by="contig", **{option: path})(
            files[0]
        ),
        lambda path: _writing(tagfmt.graph_convert, format="fasta", **{option: path})(graph(name)),
    ]


def of_fai(fasta: str) -> list[Use]:
    """The .fai is found by its name. CRAM's check of it is called alone, to spare it pysam."""
    sound = SideGraph.load(fasta)

    def load(path: str) -> None:
        assert SideGraph.load(fasta).sequence(2) == sound.sequence(2)

    return [load, lambda path: fai_fits(fasta, sound.contigs, is_bgzf=False)]


def of_list(name: str) -> list[Use]:
    """The input is the file of -L, -N or --contigs."""

    def use(option: str, sign: str, reads: str, path: str) -> None:
        options = {"graph": graph(name), "format": "sam", option: sign + path}
        tagfmt.view(reads, _OUTPUT, threads=1, **options)

    kinds = (("target_file", ""), ("qname_file", ""), ("contigs", "@"))
    return [partial(use, *kind, each) for kind in kinds for each in _in_each_format(name)]


def of_compressed(name: str) -> list[Use]:
    return [
        partial(_to_valid_tag, graph=graph(name)),
        _writing(tagfmt.view),
        _writing(tagfmt.view, header_only=True),
        _writing(tagfmt.sort, skip_invalid=True),
        _writing(tagfmt.index),
    ]


def of_index(indexed: str, name: str) -> list[Use]:
    """The index is found by its name, beside the file `indexed`."""
    views = [_writing(tagfmt.view, regions=each, graph=graph(name)) for each in _REGIONS]
    uses = [*views, partial(_fetch_mates, graph=graph(name))]
    return [lambda path, use=use: use(indexed) for use in uses]


def of_graph(name: str, contigs: str | None, is_binary: bool = False) -> list[Use]:
    """For a damaged form of the graph of that name, with reads made on the sound one."""
    tag = drawn_reads(name, 8)
    sam, gaf = f"sound-{name}.sam", f"sound-{name}.gaf"
    for path in (sam, gaf):
        with open(path, "wb") as file:
            file.write(converted(tag, path[-3:], name))

    # The binary form's bases are taken on trust, so damage to them can reach the output.
    to_tag = _writing(tagfmt.convert, format="tag") if is_binary else _to_valid_tag

    region = _first_contig(graph(name))

    def on_graph(use: Callable[..., object], reads: str, **options: Any) -> Use:
        return lambda path: use(reads, graph=path, skip_invalid=True, **options)

    return [
        _reading(tagfmt.graph_info),
        *(_writing(tagfmt.graph_convert, format=each) for each in ("gfa", "fasta", "binary")),
        *(on_graph(to_tag, each) for each in (tag, sam, gaf)),
        on_graph(_writing(tagfmt.convert), tag, format="gaf"),
        on_graph(_writing(tagfmt.convert), tag, format="bam"),
        on_graph(_writing(tagfmt.convert), tag, format="sam", contigs=contigs),
        on_graph(_writing(tagfmt.view), tag, regions=region),
        on_graph(_writing(tagfmt.depth), tag, format="gfa"),
        on_graph(_writing(tagfmt.depth), sam, by="contig", regions=region),
        lambda path: tagfmt.draw(tag, f"{region}:1-150", "locus.svg", graph=path, threads=1),
        lambda path: tagfmt.stats(tag, graph=path, threads=1),
        lambda path: SideGraph.load(path).to_networkx(region, radius=2, oriented=True),
    ]
