"""Each rule by itself, and whether normalize repairs what it is said to."""

import json
import re

import pytest

import tagfmt
from tagfmt.analysis.validation.log import RULE_NAMES
from tests.files import CHECKOUT, record_lines, write_lines

DOCS = (CHECKOUT / "docs" / "validation.md").read_text()
FIRST, SECOND = "p 0 65 1:0:4:- 9 4= 1:8 ACGT *", "p 1 129 1:8:4:- 9 4= 1:0 ACGT *"
LONE, LOST = "r * 0 1:0:4:- 9 4= * ACGT *", "r * 4 * * * * ACGT *"
BY_POSITION, BY_READ = "@HD VN:tag-1 SO:position", "@HD VN:tag-1 SO:read"

# The rule, whether it is repairable, and a file whose last line breaks that rule and no other.
BREACHES = [
    ("column-count", False, f"{FIRST}; p 1 129 1:8:4:- 9"),
    ("name-syntax", False, "* 0 65 1:0:4:- 9 4= 1:8 ACGT *"),
    ("name-syntax", False, "r\x01 * 4 * * * * ACGT *"),
    ("readnum-syntax", False, f"{FIRST}; p two 129 1:8:4:- 9 4= 1:0 ACGT *"),
    ("readnum-syntax", False, "r -1 4 * * * * ACGT *"),
    ("flags-syntax", False, f"{FIRST}; p 1 0x81 1:8:4:- 9 4= 1:0 ACGT *"),
    ("flags-syntax", False, "r * 4096 * * * * ACGT *"),
    ("flags-syntax", False, "r * 256 1:0:4:- 9 4= * ACGT *; r * -1 1:0:4:- 9 4= * ACGT *"),
    ("path-syntax", False, f"{FIRST}; p 1 129 1:4:2:-,1:8:2 9 4= 1:0 ACGT *"),
    ("mapq-syntax", False, "r * 0 1:0:4:- -3 4= * ACGT *"),
    ("cigar-syntax", False, "r * 0 1:0:4:- 9 2=2Z * ACGT *"),
    ("next-syntax", False, f"{FIRST}; p 1 129 1:8:4:- 9 4= 1:0:4 ACGT *"),
    ("seq-syntax", False, "r * 0 1:0:4:- 9 4= * * IIII"),
    ("seq-syntax", False, "r * 0 1:0:4:- 9 4= * AC.T IIII"),
    ("seq-case", True, "r * 0 1:0:4:- 9 4= * ACgT *"),
    ("qual-syntax", False, "r * 0 1:0:4:- 9 4= * ACGT IIéI"),
    ("qual-length", False, "r * 0 1:0:4:- 9 4= * ACGT III"),
    ("field-syntax", False, f"{LONE} RG:Z:a XX:i:b YY"),
    ("readnum-missing", True, f"{FIRST}; p * 129 1:8:4:- 9 4= 1:0 ACGT *"),
    ("readnum-missing", False, f"{FIRST}; p * 1 1:8:4:- 9 4= 1:0 ACGT *"),
    ("unmapped-placed", True, "r * 4 1:0:4:+ * * * ACGT *"),
    ("unmapped-placed", True, "r * 4 * * 3M * ACGT *"),
    ("unmapped-placed", True, f"{FIRST}; p 1 133 1:8:4:- 9 4= 1:0 ACGT *"),
    ("mapped-unplaced", True, f"{FIRST}; p 1 129 * * * 1:0 ACGT *"),
    ("mapped-unplaced", False, "r * 0 * 9 4= * ACGT *"),
    ("mapped-unplaced", False, "r * 0 1:0:4:- 9 * * ACGT *"),
    ("mapped-unplaced", False, f"{LONE}; r * 256 * * * * ACGT *"),
    ("path-maximal", True, "r * 0 1:0:2:+,1:2:2:+ 9 4= * ACGT *"),
    ("path-maximal", True, "r * 0 1:2:2:-,1:0:2:- 9 4= * ACGT *"),
    ("path-maximal", True, "r * 0 1:0:4:-,2:0:0:+ 9 4= * ACGT *"),
    ("path-orientation", True, "r * 0 1:0:4:+ 9 4= * ACGT *"),
    ("path-orientation", True, "r * 0 1:6:2:-,1:0:2:- 9 4= * ACGT *"),
    ("cigar-operation", True, "r * 0 1:0:4:- 9 4M * ACGT *"),
    ("cigar-operation", True, "r * 0 1:0:4:- 9 1=2D1=1P * AT *"),
    ("cigar-maximal", True, "r * 0 1:0:4:- 9 1S1S4= * AAACGT *"),
    ("cigar-maximal", True, "r * 0 1:0:4:- 9 0X1S4= * AACGT *"),
    ("soft-clip", True, "r * 0 1:0:4:- 9 2=1S2= * ACAGT *"),
    ("hard-clip", False, "r * 0 1:0:4:- 9 1S3H4= * AACGT *"),
    ("cigar-path-length", False, "r * 0 1:0:5:- 9 4= * ACGT *"),
    ("cigar-seq-length", False, "r * 0 1:0:4:- 9 4= * TACGT *"),
    ("path-bounds", False, "r * 0 1:17:4:- 9 4= * ACGT *"),
    ("path-bounds", False, "r * 0 3:0:4:- 9 4= * ACGT *"),
    ("cigar-match", True, "r * 0 1:0:4:- 9 4= * ACCT *"),
    ("cigar-match", True, "r * 0 1:0:4:- 9 2=2X * ACCT *"),
    ("cigar-match", True, "r * 0 2:0:4:- 9 4= * ANNT *"),
    ("extra-primary", False, f"{FIRST}; p 1 145 1:4:4:- 9 4= 1:0 ACGT *; {SECOND}"),
    ("extra-primary", False, f"{LONE}; r 0 2048 1:4:4:- 9 4= * ACGT *"),
    ("unmapped-alone", False, f"{LONE}; {LOST}"),
    ("unmapped-alone", False, f"{LOST}; {LOST}"),
    ("unmapped-alone", False, f"r * 256 1:0:4:- 9 4= * ACGT *; {LOST}"),
    ("unmapped-alone", False, "r * 260 * * * * ACGT *"),
    ("paired-flag", True, f"{FIRST}; p 1 0 1:8:4:- 9 4= * ACGT *"),
    ("paired-flag", True, "r 1 0 1:0:4:- 9 4= * ACGT *"),
    ("reads-after-flag", True, f"{SECOND}; p 0 1 1:0:4:- 9 4= 1:8 ACGT *"),
    ("reads-before-flag", True, f"{FIRST}; p 1 1 1:8:4:- 9 4= 1:0 ACGT *"),
    ("reads-before-flag", True, f"{SECOND}; p 0 193 1:0:4:- 9 4= 1:8 ACGT *"),
    ("next-base", True, f"{FIRST}; p 1 129 1:8:4:- 9 4= 1:3 ACGT *"),
    ("next-base", True, f"{FIRST}; p 1 129 1:8:4:- 9 4= * ACGT *"),
    ("next-base", True, "p 1 133 * * * 1:0 ACGT *; p 0 73 1:0:4:- 9 4= 1:0 ACGT *"),
    ("next-base", True, "r * 0 1:0:4:- 9 4= 1:0 ACGT *"),
    ("next-unmapped-flag", True, f"{FIRST}; p 1 137 1:8:4:- 9 4= 1:0 ACGT *"),
    ("next-reverse-flag", True, f"{FIRST}; p 1 161 1:8:4:- 9 4= 1:0 ACGT *"),
    ("sort-order", True, f"{BY_POSITION}; {SECOND}; {FIRST}"),
    ("sort-order", True, f"{BY_POSITION}; a * 4 * * * * ACGT *; {LONE}"),
    ("sort-order", True, f"{BY_POSITION}; {LOST}; a * 4 * * * * ACGT *"),
    ("sort-order", True, f"{BY_READ}; {SECOND}; {FIRST}"),
    ("sort-order", True, f"{BY_READ}; r9 * 4 * * * * A *; r10 * 4 * * * * A *"),
    ("missing-mate", False, FIRST),
    ("missing-mate", False, SECOND),
    ("missing-mate", False, f"{FIRST}; p 1 193 1:8:4:- 9 4= 1:12 ACGT *"),
    ("missing-primary", False, f"{FIRST}; p 1 385 1:4:4:- 9 4= 1:0 ACGT *"),
]

ALLOWED = {
    "nothing at all": "",
    "end insertions": "r * 0 1:0:4:- 9 1I4=1I * AACGTA *",
    "clips": "r * 0 1:0:4:- 9 2H1S4=1S2H * AACGTA *",
    "a lone read numbered 0": "r 0 0 1:0:4:- 9 4= * ACGT *; r * 256 1:4:4:- 9 4= * ACGT *",
    "ignored flags": f"r * {0x8EA} 1:0:4:- 9 4= * ACGT *",
    "a turned unmapped read with a MAPQ": "r * 20 * 0 * * ACGU *",
    "a turned hairpin": "r * 16 1:0:2:+,1:0:2:- 2.5 4= * ACGT *",
    "a secondary first": f"{BY_READ}; r * 256 1:4:4:- 9 4= * ACGT *; {LONE}",
    "ties in position": f"{BY_POSITION}; {LONE}; {FIRST}; # between; {SECOND}",
    "no claim of order": f"@HD VN:tag-1 SO:unsorted; {SECOND}; {LONE}; {FIRST}",
}


def brief(validation):
    return [(each.line, each.rule, each.repairable) for each in validation.findings]


def is_repaired(rule, source, graph):
    output = source.with_name("out.tag")
    try:
        tagfmt.normalize(source, output, graph=graph)
    except tagfmt.DataError:
        return False
    validation = tagfmt.validate(output, graph=graph)
    return validation.is_valid and rule not in validation.counts


@pytest.mark.parametrize(("rule", "repairable", "text"), BREACHES)
def test_one_fault_is_one_finding(tag, tiny, rule, repairable, text):
    source = tag(text)
    validation = tagfmt.validate(source, graph=tiny)
    assert brief(validation) == [(text.count(";") + 1, rule, repairable)]
    assert validation.counts == {rule: 1}
    assert validation.is_valid == rule.startswith("missing-")
    assert f"| `{rule}` | {validation.findings[0].severity} |" in DOCS
    assert is_repaired(rule, source, tiny) == repairable


def test_every_rule_is_tested_and_documented():
    assert {rule for rule, _, _ in BREACHES} == set(RULE_NAMES[: RULE_NAMES.index("damaged-file")])
    assert re.findall(r"^\| `(\S+)` \| (?:error|warning) \|", DOCS, re.M) == list(RULE_NAMES)


def test_the_documented_json_is_what_comes_out(tag):
    documented = json.loads(re.search(r"```json\n(.*?)```", DOCS, re.DOTALL)[1])
    assert tagfmt.validate(tag("r * 0 1:0:4:+ 9 4= * ACGT *")).to_dict() == documented


@pytest.mark.parametrize("text", ALLOWED.values(), ids=ALLOWED)
def test_what_only_canonical_form_asks_for_is_no_breach(tag, tiny, text):
    assert tagfmt.validate(tag(text), graph=tiny).findings == ()


def test_m_is_repairable_only_with_a_graph(tag):
    source = tag("r * 0 1:0:4:- 9 1D3M * CGT *")
    assert brief(tagfmt.validate(source)) == [(1, "cigar-operation", False)]
    assert not is_repaired("cigar-operation", source, None)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("r * 0 1:0:4:- 9 1D2H3= * CGT *", "hard-clip"),
        ("r * 0 1:16:5:- 9 1D4= * ACGT *", "path-bounds"),
    ],
)
def test_a_fault_that_goes_with_a_deletion_is_repairable(tag, tiny, text, rule):
    validation = tagfmt.validate(tag(text), graph=tiny)
    assert brief(validation) == [(1, "cigar-operation", True), (1, rule, True)]
    assert is_repaired(rule, tag(text), tiny)


def test_next_is_not_repairable_from_a_mate_that_is_refused(tag, tmp_path):
    source = tag("p 0 65 1:0:4:- 9 4= 1:7 ACGT *; p 1 129 1:8:4:- 9 4= 1:0 ACGT II")
    assert brief(tagfmt.validate(source)) == [(1, "next-base", False), (2, "qual-length", False)]
    tagfmt.normalize(source, tmp_path / "out.tag", skip_invalid=True)
    assert record_lines(tmp_path / "out.tag") == record_lines(source)[:1]


def test_an_absent_mate_cannot_be_both_unmapped_and_somewhere(tag):
    validation = tagfmt.validate(tag("p 0 73 1:0:4:- 9 4= 1:8 ACGT *"))
    assert brief(validation) == [(1, "next-base", True), (1, "missing-mate", False)]


def test_each_bad_column_of_a_line_is_reported(tag):
    rules = "name readnum flags path mapq cigar next seq qual field"
    validation = tagfmt.validate(tag("* a b c d e f ! é g"))
    assert list(validation.counts) == [f"{column}-syntax" for column in rules.split()]


def test_spaces_for_tabs_are_named(tmp_path):
    (finding,) = tagfmt.validate(write_lines(tmp_path / "in.tag", [LONE])).findings
    assert finding.rule == "column-count" and "spaces" in finding.expected


def test_a_finding_says_where_the_bases_differ(tag, tiny):
    (finding,) = tagfmt.validate(tag("r * 0 1:0:4:- 9 1S4= * AACCT *"), graph=tiny).findings
    assert finding.found == "= at offset 3 of SEQ, where the read has C and the path G"


def test_the_example_in_the_specification(spec_example):
    assert brief(tagfmt.validate(spec_example)) == [
        (4, "path-orientation", False),
        (4, "cigar-operation", False),
        (4, "cigar-path-length", False),
        (9, "path-orientation", True),
        (10, "cigar-operation", False),
        (10, "cigar-path-length", False),
        (10, "cigar-seq-length", False),
    ]
