"""Random alignments, and random ways to spell them. Everything is drawn from the `rng` given."""

from dataclasses import replace

from tests import oracle
from tests.oracle import flags
from tests.oracle.sequences import cigar_of, columns, letter, path_bases, path_through, reverse_path

QUALITIES = "#+5:?FI~"


def bases(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def qualities(rng, length):
    return "".join(rng.choices(QUALITIES, k=length))


def path(rng, graph):
    """Return a path with deletions, inversions, repeats and jumps, and at times a hairpin."""
    steps = []
    for _ in range(rng.choice([1, 1, 2, 3, 4])):
        sequence, strand = rng.choice(list(graph)), rng.choice("+-")
        length = rng.randint(1, 12)
        start = rng.randint(0, len(graph[sequence]) - length)
        if steps and rng.random() < 0.5:
            sequence, start, size, strand = steps[-1]
            start += size + rng.randint(0, 4) if strand == "+" else -length - rng.randint(0, 4)
            start = max(0, min(start, len(graph[sequence]) - length))
        steps.append((sequence, start, length, strand))
    if rng.random() > 0.93:
        steps += reverse_path(steps)
    return tuple(steps)


def alignment(rng, graph, name="read"):
    """Return the canonical alignment of a lone read."""
    steps = path(rng, graph)
    seq = bases(rng, rng.choice([0, 0, 3]))
    ops = "H" * rng.choice([0, 0, 0, 2]) + "S" * len(seq)
    for base in path_bases(steps):
        if rng.random() > 0.95:
            seq, ops = seq + bases(rng, 2), ops + "II"
        seq += letter(graph, base) if rng.random() < 0.9 else rng.choice("ACGTNRYKB")
        ops += "M"
    clip = rng.choice([0, 0, 2])
    seq += bases(rng, clip)
    ops += "S" * clip + "H" * rng.choice([0, 0, 0, 5])
    qual = qualities(rng, len(seq)) if rng.random() < 0.9 and len(seq) > 1 else "*"
    bits, mapq = rng.choice([0, flags.REVERSE]), str(rng.randint(0, 60))
    record = oracle.Record(name, None, bits, steps, mapq, cigar_of(ops), None, seq, qual)
    return oracle.canonical(record, graph)


def unmapped(rng, name):
    seq = bases(rng, rng.randint(2, 20))
    qual = qualities(rng, len(seq))
    return oracle.Record(name, None, flags.UNMAPPED, (), "*", (), None, seq, qual)


def secondary(rng, graph, primary):
    """Return another place for the same read."""
    sequence = rng.choice(list(graph))
    length = len(primary.seq)
    steps = ((sequence, rng.randint(0, len(graph[sequence]) - length), length, rng.choice("+-")),)
    ops = "".join(op if op == "H" else "M" for op in columns(primary.cigar))
    bits = primary.flags | flags.SECONDARY
    return replace(primary, flags=bits, path=steps, mapq="0", cigar=cigar_of(ops))


def fragments(rng, graph, count, sizes=(1, 2, 2, 2, 3, 4)):
    """Return the canonical records of whole fragments, grouped but not sorted by name."""
    records = []
    for serial in range(count):
        name, size = rng.choice(["r", "R", "r:1", "r_"]) + f".{serial}", rng.choice(sizes)
        for number in range(size):
            read = alignment(rng, graph, name) if rng.random() < 0.85 else unmapped(rng, name)
            if size > 1:
                read = replace(read, number=number, flags=read.flags | flags.PAIRED)
            records.append(read)
            if read.path:
                records += [secondary(rng, graph, read) for _ in range(rng.choice([0, 0, 0, 1, 2]))]
    return oracle.normalized(records, graph)


def respelled(rng, record, graph, *, use_m=True):
    """Return the same alignment with D, N and M operations, split tuples and a random side up."""
    if record.path:
        steps, ops = _with_deletions(rng, record, graph)
        if use_m:
            ops = "".join(rng.choice("MM=X") if op in "=X" else op for op in ops)
        cigar = [part for run in cigar_of(ops) for part in _split_operation(rng, *run)]
        steps = [part for step in steps for part in _split_step(rng, *step)]
        record = replace(record, path=tuple(steps), cigar=tuple(cigar))
    if rng.random() < 0.5:
        record = record.turned()
    return replace(record, seq=record.seq.lower()) if rng.random() > 0.8 else record


def with_stale_mate_fields(rng, record):
    bits = record.flags ^ rng.choice([0, flags.NEXT_UNMAPPED, flags.NEXT_REVERSE])
    following = rng.choice([None, (1, 7)]) if record.has(flags.PAIRED) else None
    return replace(record, flags=bits, next=following)


def _with_deletions(rng, record, graph):
    remaining = path_bases(record.path)
    visited, ops = [], ""
    for op in columns(record.cigar):
        if op in "=X":
            if visited and (skipped := _bases_between(visited[-1], remaining[0])):
                visited += skipped
                ops += rng.choice("DDN") * len(skipped)
            elif visited and rng.random() > 0.97:
                sequence = rng.choice(list(graph))
                visited.append((sequence, rng.randrange(len(graph[sequence])), "+"))
                ops += "D"
            visited.append(remaining.pop(0))
        ops += op
    return path_through(visited), ops


def _bases_between(left, right):
    sequence, start, strand = left
    if (sequence, strand) != (right[0], right[2]) or abs(right[1] - start) > 20:
        return []
    step = 1 if strand == "+" else -1
    return [(sequence, offset, strand) for offset in range(start + step, right[1], step)]


def _split_operation(rng, length, op):
    if length == 1 or op in "SH" or rng.random() < 0.7:
        return [(length, op)]
    first = rng.randint(1, length - 1)
    return [(first, op), (length - first, op)]


def _split_step(rng, sequence, start, length, strand):
    if rng.random() < 0.5:
        return [(sequence, start, length, strand)]
    first = rng.randint(0, length - 1)
    parts = [(sequence, start, first, strand), (sequence, start + first, length - first, strand)]
    return parts if strand == "+" else parts[::-1]
