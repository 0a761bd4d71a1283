"""SAM lines, and what their mate fields must say."""

from dataclasses import dataclass

from . import flags
from .sequences import format_cigar, parse_cigar, span
from .tag import group_by, next_primary


@dataclass(frozen=True)
class SamRecord:
    """One SAM line. Positions are 1-based, as written; `tags` maps a tag to its value's text."""

    name: str
    flags: int
    contig: str
    pos: int
    mapq: int
    cigar: tuple
    next_contig: str
    next_pos: int
    tlen: int
    seq: str
    qual: str
    tags: dict

    @classmethod
    def parse(cls, line):
        name, bits, contig, pos, mapq, cigar, rnext, pnext, tlen, seq, qual, *fields = line.split(
            "\t"
        )
        return cls(
            name,
            int(bits),
            contig,
            int(pos),
            int(mapq),
            parse_cigar(cigar),
            contig if rnext == "=" else rnext,
            int(pnext),
            int(tlen),
            seq,
            qual,
            {field[:2]: field[5:] for field in fields},
        )

    def has(self, bit):
        return bool(self.flags & bit)

    @property
    def read(self):
        if not self.has(flags.PAIRED):
            return self.name, 0
        if "FI" in self.tags:
            return self.name, int(self.tags["FI"]) - 1
        return self.name, int(self.has(flags.HAS_EARLIER))

    @property
    def is_primary(self):
        return not self.has(flags.SECONDARY | flags.SUPPLEMENTARY)

    @property
    def end(self):
        """The last reference position covered."""
        return self.pos + span(self.cigar, "M=XDN") - 1

    @property
    def cigar_text(self):
        return format_cigar(self.cigar)


def sam_mate_breaches(records):
    """Return `(read, field)` wherever a record misdescribes a mate that is in the file."""
    found = []
    for fragment in group_by(records, lambda record: record.name).values():
        primaries = [record for record in fragment if record.is_primary]
        for record in fragment:
            mate = next_primary(record, primaries) if record.has(flags.PAIRED) else None
            if mate is not None:
                rules = _mate_rules(record, mate, is_pair=len(primaries) == 2)
                found += [(record.read, field) for field, holds in rules.items() if not holds]
    return found


def _mate_rules(record, mate, is_pair):
    rules = {
        "RNEXT": record.next_contig == mate.contig,
        "PNEXT": record.next_pos == mate.pos,
        "0x8": record.has(flags.NEXT_UNMAPPED) == mate.has(flags.UNMAPPED),
        "0x20": record.has(flags.NEXT_REVERSE) == mate.has(flags.REVERSE),
    }
    if not mate.has(flags.UNMAPPED):
        rules["MC"] = record.tags.get("MC") == mate.cigar_text
        rules["MQ"] = record.tags.get("MQ") == str(mate.mapq)
    if not (is_pair and record.is_primary):
        return rules
    if record.has(flags.UNMAPPED):
        rules["POS"] = (record.contig, record.pos) == (mate.contig, mate.pos)
    if (record.flags | mate.flags) & flags.UNMAPPED or record.contig != mate.contig:
        rules["TLEN"] = record.tlen == 0
    else:
        width = max(record.end, mate.end) - min(record.pos, mate.pos) + 1
        rules["TLEN"] = abs(record.tlen) == width and record.tlen == -mate.tlen
        rules["TLEN sign"] = record.pos == mate.pos or (record.tlen > 0) == (record.pos < mate.pos)
    return rules
