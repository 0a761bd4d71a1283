"""The header of SAM, which BAM and CRAM have too."""

import re
from collections.abc import Iterable, Mapping, Sequence

from tagfmt.errors import DataError, UsageError
from tagfmt.io.files.text import natural
from tagfmt.io.notices import tell
from tagfmt.records.format import FileInfo
from tagfmt.records.header import (
    GROUP_FIELD,
    Header,
    Reference,
    as_sam_lines,
    check_contig_names,
    first_line_without_order,
    group_fields,
    header_line,
    is_kind,
    line_fields,
    references,
    with_first_line,
)
from tagfmt.records.references import agree, full_names_of, refuse_merge

SAM_VERSION = "1.6"

_ONTO_ONE_REFERENCE = "if one graph has both references, -g and --contigs project all onto one"
_HAS_FIELDS = re.compile(rf"^@RG|(^|\s){GROUP_FIELD}|(\t|\\t|,)[A-Za-z][A-Za-z0-9]:")
_FIELD_IN_ID = re.compile(r"(^|[\s;,])(ID|SM|LB|PL|PU)[:=]")
_ORDERS = {"position": "coordinate", "read": "queryname", None: "unsorted"}


def check_sam_header(header: Header) -> None:
    """Refuse what samtools would."""
    for kind in ("RG", "PG"):
        if any(not fields.get("ID") for fields in header.records(kind)):
            raise DataError(f"an @{kind} line has no ID; give it one")
    for line in header.lines:
        if is_kind(line, "SQ") and (
            line.count("\tLN:") > 1 or natural(line_fields(line).get("LN", "")) == 0
        ):
            raise DataError("an @SQ line must have one length (LN), and that at least 1")
    check_contig_names(references(header))


def with_sam_order(header: Header, order: str | None) -> Header:
    fields = {"VN": SAM_VERSION, **first_line_without_order(header), "SO": _ORDERS[order]}
    if order == "read":
        fields["SS"] = "queryname:lexicographical"
    return with_first_line(header, fields)


def sam_header(source: Header, contigs: Iterable[Reference]) -> Header:
    lines = (*(contig.line() for contig in contigs), *as_sam_lines(source))
    return with_sam_order(Header(lines), None)


def all_contigs(files: Sequence[FileInfo]) -> list[Reference]:
    """In the first file's order, with each new one before the next that its own file shares."""
    known: dict[str, tuple[Reference, FileInfo]] = {}
    order: list[str] = []
    for file_info in files:
        before: dict[str, list[str]] = {}
        new: list[str] = []
        for contig in file_info.references:
            other, other_file = known.setdefault(contig.name, (contig, file_info))
            if not agree(contig, other):
                reason = f"their @SQ lines for {contig.name} differ"
                refuse_merge(file_info, other_file, reason, _ONTO_ONE_REFERENCE)
            if other is contig:
                new.append(contig.name)
            elif new:
                before[contig.name], new = new, []
        order = [*(name for old in order for name in (*before.get(old, ()), old)), *new]
    _warn_of_aliases(full_names_of(contig for contig, _ in known.values()))
    return [known[name][0] for name in order]


def _warn_of_aliases(full_names: Mapping[str, str]) -> None:
    if twice := [name for name, full in full_names.items() if full != name and full in full_names]:
        tell(
            f"warning: {twice[0]} and {full_names[twice[0]]} are one contig under two names, so "
            "its reads will be parted; convert with -g and --contigs gives all files the same names"
        )


def given_groups(texts: Sequence[str], sample: str | None) -> list[dict[str, str]]:
    """Those of --read-group and --sample."""
    groups = [_parse_read_group(text) for text in texts]
    if len({group["ID"] for group in groups}) < len(groups):
        raise UsageError("two of the read groups have the same ID; give each its own")
    if sample is None:
        return groups
    if not (sample.strip() and sample.isprintable()):
        raise UsageError(f"--sample needs a name, without tabs or control codes; not {sample!r}")
    # Picard wants a platform, which we cannot know.
    own = {"ID": sample, "SM": sample, "LB": sample, "PL": "OTHER"}
    return [group | {"SM": sample} for group in groups] or [own]


def with_groups(header: Header, given: Sequence[Mapping[str, str]]) -> Header:
    """One group replaces all others. Several describe those that the records name."""
    groups = {group["ID"]: dict(group) for group in given}
    for name, group in groups.items():
        replaced = [
            old for old in header.records("RG") if len(groups) == 1 or old.get("ID") == name
        ]
        _keep_synthesis(group, replaced)
    others = (
        line
        for line in header.lines
        if not is_kind(line, "RG")
        or (len(groups) != 1 and line_fields(line).get("ID") not in groups)
    )
    return Header((*(header_line("RG", group) for group in groups.values()), *others))


def _keep_synthesis(group: dict[str, str], replaced: Sequence[dict[str, str]]) -> None:
    """Without it, Ultima's fields would be read the wrong way round."""
    kinds = {old.get("tp") == "synthesis" for old in replaced}
    if len(kinds) > 1:
        raise UsageError(
            "only some of the read groups have tp:synthesis, so one group cannot replace them; "
            "describe each with its own --read-group"
        )
    if kinds == {True}:
        group.setdefault("tp", "synthesis")


def _parse_read_group(text: str) -> dict[str, str]:
    """Its fields, or else just an ID. Any that is empty, as an unset variable leaves it, goes."""
    is_only_id = not _HAS_FIELDS.search(text)
    fields = {"ID": text} if is_only_id else group_fields(text) or {}
    is_garbled = "SM" not in fields and _FIELD_IN_ID.search(fields.get("ID", ""))
    if not fields.get("ID") or fields.get("SM") == "" or is_garbled:
        raise UsageError(
            "a read group is written like ID:lane1,SM:sample,PL:ILLUMINA, with an ID and no empty "
            f"sample; not {text!r}"
        )
    fields = {"ID": text, "SM": text} if is_only_id else {"ID": fields["ID"], **fields}
    return line_fields(header_line("RG", {tag: each for tag, each in fields.items() if each}))
