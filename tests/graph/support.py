"""Graph files, reads on them, and random pangenomes."""

from itertools import pairwise

import tagfmt
from tests import generate, oracle
from tests.files import FIXTURES, all_lines, tabs, write_lines
from tests.oracle import flags
from tests.oracle.gfa import Gfa
from tests.oracle.sequences import cigar_of, flip, letter, path_bases, path_through

PANGENOME = FIXTURES / "graph.gfa"
RGFA = FIXTURES / "stable.gfa"
DUMP = FIXTURES / "side_graph.sql"
DUMP_FASTA = FIXTURES / "side_graph.fa"


def read_gfa(path):
    return Gfa.parse(all_lines(path))


def write_gfa(directory, *lines):
    return write_lines(directory / "graph.gfa", map(tabs, lines))


def contig_bases(graph, directory, **options):
    """Return what the product writes as FASTA, as a dict from name to bases."""
    tagfmt.graph_convert(graph, directory / "contigs.fa", **options)
    return oracle.read_fasta(directory / "contigs.fa")


def joins_of(graph):
    """Return the product's joins, in order, each spelt as the oracle spells it."""
    edges = graph.to_networkx().edges(data="sides")
    return sorted(tuple(sorted(map(tuple, sides))) for _, _, sides in edges)


def default_contigs(path):
    return [contig.name for contig in tagfmt.graph_info(path).contigs if contig.is_default]


def exact_read(graph, path, name="read", bits=0, number=None):
    """Return the canonical record of a read that spells a path, given as in TAG."""
    steps = (word.split(":") for word in path.split(","))
    bases = path_bases([(*map(int, step[:3]), step[3]) for step in steps])
    seq = "".join(letter(graph, base) for base in bases)
    cigar, qual = ((len(seq), "M"),), "I" * len(seq)
    record = oracle.Record(name, number, bits, path_through(bases), "60", cigar, None, seq, qual)
    return oracle.canonical(record, graph)


def random_pangenome(rng):
    """Return the lines of a GFA in which samples REF, A and B each have two contigs."""
    segments, walks = {}, []
    ids = iter(rng.sample(range(1, 1000), 200))

    def segment(shortest, longest):
        name, alphabet = next(ids), rng.choice(["ACGT", "ACGT", "ACGT", "AC", "A"])
        segments[name] = "".join(rng.choices(alphabet, k=rng.randint(shortest, longest)))
        return name

    def alleles():
        kind = rng.choice(["snp", "snp", "indel", "indel", "swap", "inversion", "cycle"])
        if kind == "snp":
            return [[segment(1, 1)], [segment(1, 1)]]
        first = segment(1, 30)
        other = {"indel": [], "inversion": [-first], "cycle": [first] * rng.randint(2, 3)}
        return [[first], [segment(1, 30)] if kind == "swap" else other[kind]]

    for contig in ("c1", "c2"):
        sites = [[[segment(20, 40)]]]
        for _ in range(rng.randint(1, 7)):
            sites += [alleles(), [[segment(1, 30)]]]
        for sample in ("REF", "A", "B"):
            walk = [step for site in sites for step in rng.choice(site)]
            walk = [-step for step in reversed(walk)] if rng.random() < 0.3 else walk
            walks.append((sample, contig, rng.choice([0, 0, 37]), walk))

    lines = [f"S {name} {bases}" for name, bases in segments.items()]
    for sample, contig, start, walk in walks:
        ends = [f"{abs(step)} {'+-'[step < 0]}" for step in walk]
        lines += [f"L {before} {after} 0M" for before, after in pairwise(ends)]
        stop = start + sum(len(segments[abs(step)]) for step in walk)
        text = "".join(f"{'><'[step < 0]}{abs(step)}" for step in walk)
        lines.append(f"W {sample} 0 {contig} {start} {stop} {text}")
    lines = list(dict.fromkeys(lines))
    rng.shuffle(lines)
    return [tabs(line) for line in ["H VN:Z:1.1 RS:Z:REF", *lines]]


def haplotype_fragments(rng, gfa, count, longest=80):
    """Return canonical lone reads and pairs, with errors, drawn from all of a graph's contigs."""
    haplotypes = [[base for base in gfa.contig(name) if base] for name in gfa.pieces]
    records = []
    for serial in range(count):
        haplotype, is_pair = rng.choice(haplotypes), rng.random() < 0.6
        for number in (0, 1) if is_pair else (None,):
            bases = _stretch(rng, haplotype, longest)
            if rng.random() > 0.9:
                bases += _stretch(rng, rng.choice(haplotypes), longest)
            path, cigar, seq = _sequenced(rng, gfa.graph, bases)
            bits = (flags.PAIRED if is_pair else 0) | rng.choice([0, flags.REVERSE])
            mapq, qual = str(rng.randint(0, 60)), generate.qualities(rng, len(seq))
            read = oracle.Record(f"r{serial}", number, bits, path, mapq, cigar, None, seq, qual)
            records.append(read)
            if rng.random() > 0.9:
                records += _secondaries(rng, gfa.graph, read)
    return oracle.normalized(records, gfa.graph)


def _stretch(rng, haplotype, longest):
    start = rng.randrange(len(haplotype) - 1)
    bases = haplotype[start : start + rng.randint(2, longest)]
    return bases if rng.random() < 0.5 else [flip(base) for base in reversed(bases)]


def _sequenced(rng, graph, bases):
    seq = generate.bases(rng, rng.choice([0, 0, 0, 4]))
    kept, ops = [], "S" * len(seq)
    for at, base in enumerate(bases):
        if at > 1 and rng.random() > 0.99:
            continue
        if rng.random() > 0.99:
            seq, ops = seq + generate.bases(rng, 2), ops + "II"
        kept.append(base)
        seq += letter(graph, base) if rng.random() < 0.98 else rng.choice("ACGTN")
        ops += "M"
    return path_through(kept), cigar_of(ops), seq


def _secondaries(rng, graph, primary):
    roomy = {name: bases for name, bases in graph.items() if len(bases) >= len(primary.seq)}
    return [generate.secondary(rng, roomy, primary)] if roomy else []
