"""Bases, paths and CIGARs, taken one base at a time."""

import re
from itertools import groupby

COMPLEMENT = str.maketrans("ACGTRYKMBVDHacgtrykmbvdh", "TGCAYRMKVBHDtgcayrmkvbhd")
OTHER_STRAND = {"+": "-", "-": "+"}


def reverse_complement(bases):
    return bases.translate(COMPLEMENT)[::-1]


def read_fasta(path):
    """Return the records of a plain FASTA file as a dict from name to bases."""
    entries = (entry.splitlines() for entry in path.read_text().split(">")[1:])
    return {lines[0].split()[0]: "".join(lines[1:]) for lines in entries}


def linear_contigs(sequences):
    """Return the contigs of a FASTA file, whose records are numbered from 1."""
    return {
        name: path_bases([(number, 0, len(bases), "+")])
        for number, (name, bases) in enumerate(sequences.items(), 1)
    }


def flip(base):
    sequence, offset, strand = base
    return sequence, offset, OTHER_STRAND[strand]


def path_bases(path):
    """Return the oriented bases that a path visits, in order."""
    bases = []
    for sequence, start, length, strand in path:
        offsets = range(start, start + length)
        bases += [(sequence, at, strand) for at in (offsets if strand == "+" else offsets[::-1])]
    return bases


def path_through(bases):
    """Return the path with the fewest tuples that visits these oriented bases."""
    runs = []
    for sequence, offset, strand in bases:
        before = (sequence, offset - 1 if strand == "+" else offset + 1, strand)
        if runs and runs[-1][-1] == before:
            runs[-1].append((sequence, offset, strand))
        else:
            runs.append([(sequence, offset, strand)])
    return tuple((run[0][0], min(run)[1], len(run), run[0][2]) for run in runs)


def reverse_path(path):
    return tuple((*step[:3], OTHER_STRAND[step[3]]) for step in reversed(path))


def path_rank(path):
    """Return a value by which paths compare as the specification says: `-` before `+`."""
    return [(*step[:3], step[3] == "+") for step in path]


def smallest_base(path):
    return min((sequence, offset) for sequence, offset, length, _ in path if length)


def letter(graph, base):
    sequence, offset, strand = base
    found = graph[sequence][offset].upper()
    return found if strand == "+" else reverse_complement(found)


def match_op(graph, base, read_letter):
    """Return `=` or `X` for a read base laid on an oriented graph base."""
    read_letter = read_letter.upper()
    return "=" if read_letter in "ACGT" and read_letter == letter(graph, base) else "X"


def parse_cigar(text):
    if text == "*":
        return ()
    if not re.fullmatch(r"(\d+[MIDNSHP=X])+", text):
        raise ValueError(f"not a CIGAR: {text}")
    return tuple((int(length), op) for length, op in re.findall(r"(\d+)(\D)", text))


def format_cigar(cigar):
    return "".join(f"{length}{op}" for length, op in cigar) or "*"


def columns(cigar):
    """Return a CIGAR with one letter for each base."""
    return "".join(op * length for length, op in cigar)


def cigar_of(letters):
    return tuple((len(list(run)), op) for op, run in groupby(letters))


def span(cigar, ops):
    return sum(length for length, op in cigar if op in ops)
