"""At which stage each part of a selection is asked."""

from typing import NamedTuple

from tagfmt.records.format import Format
from tagfmt.selection.needs import Need
from tagfmt.selection.selection import Selection


class Parted(NamedTuple):
    of_records: Selection
    """Asked of the input's records as they stand."""
    of_alignments: Selection
    """Asked once they are decoded, so that a read is taken whole and its mate still knows of it."""


def part_selection(
    selection: Selection, format: Format, is_recoded: bool, is_slice: bool = False
) -> Parted:
    """A slice is only the records in the selection's places, which is all that an index gives."""
    if format.is_linear or (not is_recoded and _records_can_tell(selection, format)):
        return Parted(selection, Selection())
    if not format.is_opaque and (is_slice or not is_recoded):
        return Parted(selection.only_places(), selection.without_places())
    return Parted(Selection(), selection)


def _records_can_tell(selection: Selection, format: Format) -> bool:
    if format.is_native:
        return Need.PLACE not in selection.needs
    if format.is_opaque and (selection.has_flags or selection.has_places):
        return False
    return not selection.has_words
