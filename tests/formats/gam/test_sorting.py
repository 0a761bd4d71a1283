"""GAM sorted and merged as GAM."""

import gzip
import random

import pytest

import tagfmt
from tagfmt.options import Reading
from tagfmt.pipeline.copy.copier import Copier
from tagfmt.pipeline.job import Job
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import Selector
from tagfmt.selection.words import Vocabulary
from tests.formats.gam.test_gam import GIRAFFE, read
from tests.oracle import flags
from tests.oracle.gam import alignment, group, mapping
from tests.tools import outside


def through(name, *places):
    path = [mapping(node, offset, reverse, edits=[(1, 1)]) for node, reverse, offset in places]
    return alignment(name=name, sequence="A" * max(len(places), 1), path=path or None)


def as_written(messages):
    return b"\x01\x03GAM" + b"".join(group([each]) for each in messages)


def write(path, messages):
    path.write_bytes(group(messages))
    return path


IN_VGS_ORDER = [
    through("unaligned"),
    through("e", (9, False, 0), (2, False, 7)),
    through("d", (2, False, 300), (0, False, 0)),
    through("c", (2, True, 1), (3, False, 0)),
    through("b", (10, False, 0)),
    through("a", (1 << 40, False, 0)),
]


def test_the_order_is_by_least_node_strand_and_offset_with_unaligned_reads_first(tmp_path):
    shuffled = random.Random(1).sample(IN_VGS_ORDER, len(IN_VGS_ORDER))
    tagfmt.sort(write(tmp_path / "in.gam", shuffled), tmp_path / "out.gam")
    assert gzip.decompress((tmp_path / "out.gam").read_bytes()) == as_written(IN_VGS_ORDER)


def test_by_read_a_fragments_records_keep_their_order(tmp_path):
    second, first = read("x/2", fragment_prev="x/1"), read("x/1", fragment_next="x/2")
    file = write(tmp_path / "in.gam", [second, read("y"), first, read("a")])
    tagfmt.sort(file, tmp_path / "out.gam", by="read")
    expected = as_written([read("a"), second, first, read("y")])
    assert gzip.decompress((tmp_path / "out.gam").read_bytes()) == expected


def test_merging_leaves_records_as_they_are_whatever_their_groups(tmp_path):
    messages = [
        read(f"r{number}", offset=number, read_group="lane", sample_name=f"s{number % 2}")
        for number in range(6)
    ]
    files = [write(tmp_path / f"{half}.gam", messages[half::2]) for half in (0, 1)]
    tagfmt.merge(files, tmp_path / "out.gam")
    assert gzip.decompress((tmp_path / "out.gam").read_bytes()) == as_written(messages)
    with pytest.raises(tagfmt.DataError, match=r"record 2.*not sorted by position"):
        tagfmt.merge([write(tmp_path / "back.gam", messages[::-1])], tmp_path / "out.gam")


@pytest.mark.parametrize(
    ("message", "expected", "mapq"),
    [
        (read(), 0, 60),
        (read(path=None), flags.UNMAPPED, 0),
        (read("r/2", is_secondary=True), flags.PAIRED | 0x80 | flags.SECONDARY, 60),
        (read(fragment_next="s", annotation={"proper_pair": True}), 0x43, 60),
        (read(annotation={"supplementary": True}, mapping_quality=7), 0x800, 7),
    ],
)
def test_a_record_has_the_flags_that_it_alone_tells_of(tmp_path, message, expected, mapq):
    def passes(min_mapq):
        selection = Selection(
            require_flags=expected, exclude_flags=0xFFF & ~expected, min_mapq=min_mapq
        )
        with Job(Reading, {}) as job:
            source = job.source(write(tmp_path / "in.gam", [message]))
            chosen = Selector(selection, Vocabulary(source))
            return Copier(source, chosen).run(next(source.chunks())).records

    assert passes(mapq) and not passes(mapq + 1)


def test_vg_indexes_our_order_and_finds_what_it_does_in_its_own(tmp_path):
    ours, own = tmp_path / "ours.gam", tmp_path / "own.gam"
    tagfmt.sort(GIRAFFE / "reads.gam", ours)
    outside("sh", "-c", f"vg gamsort '{GIRAFFE}/reads.gam' > '{own}'", check=False)
    chunks = []
    for file in (ours, own):
        outside("vg", "index", "-l", file)
        region = ["-x", GIRAFFE / "graph.gbz", "-r", "2:5", "-c", 0]
        outside("vg", "chunk", *region, "-a", file, "-b", tmp_path / f"{file.stem}-chunk")
        [chunk] = tmp_path.glob(f"{file.stem}-chunk*.gam")
        chunks.append(sorted(outside("vg", "view", "-a", chunk).stdout.splitlines()))
    assert chunks[0] == chunks[1] != []
    assert tagfmt.merge([ours, own], tmp_path / "both.gam").records == 800
