"""Matches structural variant calls to the truth, by Truvari's thresholds of place and size."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

SMALLEST = 50
_MAX_DISTANCE = 500
_MIN_SIZE_SIMILARITY = 0.7


class Variant(NamedTuple):
    """A true insertion spans the repeat that it lengthens, as it may be placed anywhere there."""

    contig: str
    start: int
    end: int
    type: str
    size: int
    note: str


class Errors(NamedTuple):
    missed: list[Variant]
    false: list[Variant]
    repeats: list[Variant]
    """Those false calls that would be true if their site had no other."""


def passing_calls(vcf: Path) -> Iterator[Variant]:
    for line in vcf.read_text().splitlines():
        if line.startswith("#"):
            continue
        contig, position, _, _, allele, _, verdict, fields = line.split("\t")[:8]
        info = dict(field.split("=", 1) for field in fields.split(";") if "=" in field)
        start, type, size = int(position), info["SVTYPE"], abs(int(info.get("SVLEN", 0)))
        end = start if type in ("INS", "BND") else start + size
        if verdict == "PASS":
            yield Variant(contig, start, end, type, size, allele if type == "BND" else "")


def _size_similarity(site: Variant, call: Variant) -> float:
    return min(site.size, call.size) / max(site.size, call.size)


def _matches(site: Variant, call: Variant) -> bool:
    return (
        (site.type == call.type or {site.type, call.type} == {"DUP", "INS"})
        and site.contig == call.contig
        and max(site.start - call.end, call.start - site.end) <= _MAX_DISTANCE
        and _size_similarity(site, call) >= _MIN_SIZE_SIMILARITY
    )


def compare(sites: list[Variant], calls: list[Variant]) -> Errors:
    """A site takes one call, so a second is false. One that is too small to be a site is not."""
    missed, spare = list(sites), list(calls)
    pairs = [pair for pair in product(sites, calls) if _matches(*pair)]
    for site, call in sorted(pairs, key=lambda pair: -_size_similarity(*pair)):
        if site in missed and call in spare:
            missed.remove(site)
            spare.remove(call)
    false = [call for call in spare if call.type == "BND" or call.size >= SMALLEST]
    fitting = {call for _, call in pairs}
    return Errors(missed, false, [call for call in false if call in fitting])
