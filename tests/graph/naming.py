"""One small graph under any paths' names, in each form, and what becomes of a read on it."""

import random
from contextlib import ExitStack

import pytest

import tagfmt
from tagfmt.graph.choice import choose_contigs, read_patterns
from tagfmt.io.files.input import Input
from tagfmt.io.threads import Pool
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tests.files import record_lines, tabs, tag_records, write_lines
from tests.oracle.gbz import encode_gbz

_rng = random.Random(20)
LENGTHS = {1: 40, 2: 1, 3: 1, 4: 40, 5: 30, 6: 50}
NODES = {node: "".join(_rng.choices("ACGT", k=size)) for node, size in LENGTHS.items()}
NODES |= {2: "A", 3: "G"}
LINKS = [(1, 2), (1, 3), (2, 4), (3, 4), (1, 5), (5, 4)]
GENERIC = ("_gbwt_ref", 0xFFFFFFFF)
REF, ALT, LONG = (1, 2, 4), (1, 3, 4), (1, 5, 4)

each_form = pytest.mark.parametrize("form", ["gfa", "gbz", "tgg"])
each_strand = pytest.mark.parametrize("strand", "+-")


def spelling(nodes):
    return "".join(NODES[node] for node in nodes)


def write_graph(directory, paths, form="gfa", references=""):
    """Each path is a P line's name and nodes; or a sample, haplotype, contig, start and nodes."""
    if form == "gbz":
        placed = ((*GENERIC, path[0], 0, path[1]) if len(path) == 2 else path for path in paths)
        listed = [(*path[:4], [(node, False) for node in path[4]]) for path in placed]
        data = encode_gbz(NODES, listed, reference_samples=references)
        (graph := directory / "graph.gbz").write_bytes(data)
        return graph
    lines = [f"S {node} {bases}" for node, bases in NODES.items()]
    lines += [f"L {a} + {b} + 0M" for a, b in LINKS]
    for *heading, nodes in paths:
        if len(heading) == 1:
            lines.append(f"P {heading[0]} {','.join(f'{node}+' for node in nodes)} *")
        else:
            heading.append(heading[3] + len(spelling(nodes)))
            lines.append(f"W {' '.join(map(str, heading))} {''.join(f'>{n}' for n in nodes)}")
    header = f"H\tVN:Z:1.1\tRS:Z:{references}"
    graph = write_lines(directory / "graph.gfa", [header, *map(tabs, lines)])
    if form == "tgg":
        tagfmt.graph_convert(graph, graph := directory / "graph.tgg")
    return graph


def load(path):
    return tagfmt.SideGraph.load(path)._graph


def chosen(graph, patterns):
    with ExitStack() as stack:
        patterns = read_patterns(patterns, lambda path: stack.enter_context(Input(path, Pool())))
    return [contig.name for contig in choose_contigs(load(graph), patterns)]


def file_info(format, *lines):
    return FileInfo("in", format, Header(tuple(tabs(f"@SQ {line}") for line in lines)))


def write_gaf(directory, nodes, strand="+", start=5, size=30):
    length = len(spelling(nodes))
    path = "".join(f">{node}" for node in nodes)
    if strand == "-":
        path, start = "".join(f"<{node}" for node in reversed(nodes)), length - start - size
    line = f"r {size} 0 {size} + {path} {length} {start} {start + size} {size} {size} 60"
    return write_lines(directory / "in.gaf", [tabs(f"{line} cs:Z::{size}")])


def projected(directory, graph, nodes, strand="+", **options):
    gaf = write_gaf(directory, nodes, strand)
    tagfmt.convert(gaf, directory / "out.sam", graph=graph, **options)
    _, flags, contig, position = record_lines(directory / "out.sam")[0].split("\t")[:4]
    assert flags == ("16" if strand == "-" else "0")
    return contig, int(position)


def lifted(directory, graph, lines, **options):
    """Return the sequence and offset of each record."""
    path = write_lines(directory / "in", map(tabs, lines))
    tagfmt.convert(path, directory / "out.tag", graph=graph, **options)
    return [min(record.path)[:2] for record in tag_records(directory / "out.tag")]


def depth_rows(directory, input, graph, region, **options):
    tagfmt.depth(input, directory / "depth.tsv", regions=[region], graph=graph, **options)
    lines = (directory / "depth.tsv").read_text().splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


TWO_REFERENCES = [
    ("OLD", 0, "chr6", 1000, REF),
    ("NEW", 0, "chr6", 0, LONG),
    ("OLD", 0, "chr7", 0, (6,)),
    ("NEW", 0, "chr7", 0, (6,)),
    ("H", 1, "ctg", 0, ALT),
]
