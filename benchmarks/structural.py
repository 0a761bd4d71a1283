"""Structural variant calls from projected reads, beside those from minimap2's.

Needs minimap2, samtools, sniffles and cuteSV on the path. docs/accuracy.md has the method.
"""

import hashlib
import tempfile
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

import click

import tagfmt

from .calling_inputs import ACCURATE_LONG_READS, align, project, shell, write_reads
from .graph_builder import REFERENCE
from .structural_graph import HAPLOTYPES, KINDS, Genome, kind_of, make_genome
from .structural_scores import Errors, Variant, compare, passing_calls

READS = {"length": 15_000, **ACCURATE_LONG_READS}
# Sniffles finds a record's place in its read from soft clips, so -Y keeps them.
ALIGNER = "minimap2 -ax map-hifi -Y --MD ref.fa"
CALLERS = {
    "Sniffles": "sniffles --threads 1 --allow-overwrite --reference ref.fa -i {bam} -v {vcf}",
    "cuteSV": "work=$(mktemp -d); trap 'rm -r $work' EXIT; cuteSV --threads 1"
    " --max_cluster_bias_INS 1000 --diff_ratio_merging_INS 0.9"
    " --max_cluster_bias_DEL 1000 --diff_ratio_merging_DEL 0.5"
    " {bam} ref.fa {vcf} $work",
}
SOURCES = {"ours": "tagfmt", "peer": "minimap2"}

Results = dict[str, dict[str, Errors]]
"""By caller and by source of its BAM."""


def _write(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines))


def _vcf(source: str, caller: str) -> str:
    return f"{source}.{caller}.vcf"


def _call(source: str, directory: Path) -> None:
    shell(f"samtools index {source}.bam", directory)
    for caller, command in CALLERS.items():
        shell(command.format(bam=f"{source}.bam", vcf=_vcf(source, caller)), directory)


def _run_peer(graph: tagfmt.SideGraph, genome: Genome, seed: int, directory: Path) -> None:
    """Make all that does not depend on projection, unless the same recipe already has."""
    recipe = repr((genome, seed, READS, ALIGNER, CALLERS))
    stamp = directory / f"{hashlib.sha256(recipe.encode()).hexdigest()[:16]}.recipe"
    if stamp.exists():
        return
    shell("rm -f *.recipe ref.fa.fai", directory)
    tagfmt.graph_convert(graph, directory / "ref.fa", contigs=REFERENCE)
    write_reads(graph, ",".join(HAPLOTYPES), genome.size, directory, seed=seed, **READS)
    align(ALIGNER, directory)
    _call("peer", directory)
    stamp.touch()


def _run(genome: Genome, seed: int, directory: Path) -> Results:
    _write(directory / "graph.gfa", genome.gfa_lines)
    graph = tagfmt.SideGraph.load(directory / "graph.gfa")
    _run_peer(graph, genome, seed, directory)
    project(graph, REFERENCE, directory)
    _call("ours", directory)
    return {
        caller: {
            source: compare(genome.variants, list(passing_calls(directory / _vcf(source, caller))))
            for source in SOURCES
        }
        for caller in CALLERS
    }


def _describe(variant: Variant) -> str:
    place = f"{variant.contig}:{variant.start}-{variant.end}"
    return f"{place}\t{variant.type}\t{variant.size}\t{variant.note}"


def _between_ends(one: Variant, other: Variant) -> int:
    return min(abs(a - b) for a, b in product((one.start, one.end), (other.start, other.end)))


def _list_errors(errors: Errors, sites: list[Variant]) -> Iterator[str]:
    yield from (f"missed\t{_describe(site)}" for site in errors.missed)
    for call in errors.false:
        neighbours = (site for site in sites if site.contig == call.contig)
        site = min(neighbours, key=lambda site: _between_ends(site, call), default=None)
        verdict = "repeat" if call in errors.repeats else "false"
        yield f"{verdict}\t{_describe(call)}" + (f"\tnearest\t{_describe(site)}" if site else "")


def _write_lists(results: Results, sites: list[Variant], directory: Path) -> None:
    _write(directory / "sites.tsv", map(_describe, sites))
    for caller, by_source in results.items():
        for source, errors in by_source.items():
            _write(directory / f"{source}.{caller}.errors.tsv", _list_errors(errors, sites))


def _count(variants: list[Variant], kinds: Container[str]) -> int:
    return sum(kind_of(variant.contig) in kinds for variant in variants)


def _figures(sites: int, missed: int, false: int, repeats: int) -> list[object]:
    found = sites - missed
    precision = f"{found / (found + false):.0%}" if found + false else ""
    return [found, false, repeats, precision, f"{found / sites:.0%}"]


def _table(results: Results, variants: list[Variant]) -> Iterator[Sequence[object]]:
    figures = ("false", "of which repeats", "precision", "recall")
    columns = [each for name in SOURCES.values() for each in (f"{name}: found", *figures)]
    yield (header := ["Caller", "Kind", "Sites", *columns])
    yield ["---" for _ in header]
    groups = {kind.replace("_", " ").capitalize(): (kind,) for kind in KINDS} | {"**All**": KINDS}
    for caller, by_source in results.items():
        for name, kinds in groups.items():
            sites = _count(variants, kinds)
            row: list[object] = [caller, name, sites]
            for errors in by_source.values():
                row += _figures(sites, *(_count(each, kinds) for each in errors))
            yield row


@click.command()
@click.option("--seed", default=1, show_default=True, help="Of the graph and the reads.")
@click.option(
    "--directory",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the files here, with lists of the errors. A second run redoes only tagfmt's side.",
)
def main(seed: int, directory: Path | None) -> None:
    """Print each caller's precision and recall, by kind of variant."""
    genome = make_genome(seed)
    with tempfile.TemporaryDirectory() as scratch:
        directory = directory or Path(scratch)
        directory.mkdir(parents=True, exist_ok=True)
        results = _run(genome, seed, directory)
        _write_lists(results, genome.variants, directory)
    for row in _table(results, genome.variants):
        print(f"| {' | '.join(map(str, row))} |")


if __name__ == "__main__":
    main()
