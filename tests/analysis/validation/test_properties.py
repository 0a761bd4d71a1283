"""Random damage, judged by the oracle and by what normalize then does."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.files import tag_records, write_lines
from tests.oracle import flags

ALL = 10**6
ORACLE_NAMES = {
    "seq-case": "seq",
    "qual-length": "qual",
    "path-orientation": "path-smallest",
    "cigar-operation": "cigar-operations",
    "soft-clip": "cigar-clips",
    "hard-clip": "cigar-clips",
    "cigar-seq-length": "cigar-read-length",
    "cigar-match": "cigar-matches",
    "extra-primary": "one-primary",
    "readnum-missing": "read-number",
    "reads-after-flag": "later-flag",
    "reads-before-flag": "earlier-flag",
    "next-base": "next",
}
BETWEEN_READS = {"paired-flag", "reads-after-flag", "next-base"}
BETWEEN_READS |= {"next-unmapped-flag", "next-reverse-flag"}
NEVER_REPAIRED = {"extra-primary", "unmapped-alone", "missing-mate", "missing-primary"}
JUNK = ["*", "", "0", "1", "2", "x", "-1", "1:0", "1:0:0:+", "9:0:4:-", "4M", "4S", "acgt", "\x7f"]


def inserted(rng, items, item):
    index = rng.randint(0, len(items))
    return (*items[:index], item, *items[index:])


def damaged(rng, record, graph):
    """Return a record that the oracle can still parse, and that is still of the same read."""
    changes = [
        {"flags": record.flags ^ rng.choice([0x2, 0x8, 0x10, 0x20, 0x800])},
        {"next": rng.choice([None, (1, 7)])},
        {"qual": record.qual + "II"},
        {"seq": rng.choice("ACGTa") + record.seq[1:]},
    ]
    if record.number == 0:
        changes.append({"flags": record.flags ^ rng.choice([0x40, 0x80])})
    if record.path:
        step = (rng.choice([1, 2, 3]), rng.choice([1, 149, 200]), rng.randint(0, 2), "+")
        operation = (rng.randint(0, 2), rng.choice("=XISHMDP"))
        changes += [
            {"path": inserted(rng, record.path, step)},
            {"cigar": inserted(rng, record.cigar, operation)},
            {"path": (*record.path, step), "cigar": (*record.cigar, (step[2], "D"))},
            vars(generate.respelled(rng, record, graph)),
        ]
    return replace(record, **rng.choice(changes))


def wrecked(rng, record, graph):
    """Return a line with any kind of fault."""
    record = damaged(rng, record, graph)
    if rng.random() < 0.5:
        record = replace(record, flags=record.flags ^ 1 << rng.randrange(12))
    if rng.random() < 0.1:
        record = replace(record, path=(), cigar=rng.choice([(), ((len(record.seq), "S"),)]))
    columns = str(record).split("\t")
    if rng.random() < 0.3:
        columns[rng.choice([1, *range(9)])] = rng.choice(JUNK)
    return "\t".join(columns)


@given(rng=st.randoms(use_true_random=True), with_graph=st.booleans())
def test_findings_agree_with_the_oracle(masked_ref, scratch, rng, with_graph):
    graph = masked_ref.graph
    records = [each for each in generate.fragments(rng, graph, 20) if rng.random() < 0.95]
    records = [damaged(rng, each, graph) if rng.random() < 0.3 else each for each in records]
    rng.shuffle(records)
    validation = tagfmt.validate(
        write_lines(scratch / "in.tag", records),
        graph=masked_ref.path if with_graph else None,
        examples=ALL,
    )
    found = {
        (each.line - 1, ORACLE_NAMES.get(each.rule, each.rule))
        for each in validation.findings
        if each.severity == "error"
    }
    expected = set(oracle.breaches(records, graph if with_graph else None, whole_reads=False))
    assert {index for index, _ in found} == {index for index, _ in expected}
    # The oracle stops before the bases of a faulty line, and does not hold back follow-on findings.
    assert {rule for _, rule in found - expected} <= {"cigar-matches"}
    for index, rule in expected - found:
        cause = {"path-smallest": "path-maximal", "cigar-clips": "cigar-maximal"}[rule]
        assert (index, cause) in found


@given(rng=st.randoms(use_true_random=True), with_graph=st.booleans())
def test_repairable_is_what_normalize_repairs(masked_ref, scratch, rng, with_graph):
    graph = masked_ref.path if with_graph else None
    records = generate.fragments(rng, masked_ref.graph, 20)
    lines = [wrecked(rng, r, masked_ref.graph) if rng.random() < 0.3 else r for r in records]
    numbered = [f"{line}\tln:i:{number}" for number, line in enumerate(lines, 2)]
    source = write_lines(scratch / "in.tag", ["@HD\tVN:tag-1", *numbered])
    validation = tagfmt.validate(source, graph=graph, examples=ALL)
    tagfmt.normalize(source, scratch / "out.tag", graph=graph, skip_invalid=True)
    assert tagfmt.validate(scratch / "out.tag", graph=graph).is_valid

    written = {int(record.fields[0][5:]) for record in tag_records(scratch / "out.tag")}
    names = {number: line.split("\t")[0] for number, line in enumerate(numbered, 2)}
    thinned = {name for number, name in names.items() if number not in written}
    hopeless = {f.read for f in validation.findings if f.severity == "error" and not f.repairable}
    assert {name for name in thinned if name.isprintable()} <= hopeless
    for finding in validation.findings:
        if finding.rule in NEVER_REPAIRED or finding.line not in written:
            assert not finding.repairable, finding
        elif finding.rule not in BETWEEN_READS or finding.read not in thinned:
            assert finding.repairable, finding


@given(rng=st.randoms(use_true_random=True), by=st.sampled_from(["position", "read"]))
def test_order_agrees_with_the_oracle_across_chunks(masked_ref, scratch, rng, by):
    def key(record):
        if by == "position" and not record.has(flags.UNMAPPED):
            return oracle.position_key(str(record))
        return 1, oracle.read_key(str(record))[:2]

    records = generate.fragments(rng, masked_ref.graph, 20)
    rng.shuffle(records)
    records.sort(key=key)
    for _ in range(rng.randint(0, 4)):
        records.insert(rng.randrange(len(records)), records.pop(rng.randrange(len(records))))
    source = write_lines(scratch / "in.tag", [f"@HD\tVN:tag-1\tSO:{by}", *records])
    validation = tagfmt.validate(source, examples=ALL, memory="16K", collate=rng.random() < 0.5)
    descents = [n for n in range(1, len(records)) if key(records[n]) < key(records[n - 1])]
    assert [(each.line - 2, each.rule) for each in validation.findings] == [
        (index, "sort-order") for index in descents
    ]
