"""Warnings that a table may have been misread."""

from collections import Counter
from collections.abc import Iterator

from fmea_cli.model.fields import RATINGS, describe
from fmea_cli.model.notes import Note
from fmea_cli.model.text import quoted
from fmea_cli.sheets.body import Body
from fmea_cli.sheets.evidence import Evidence
from fmea_cli.sheets.layout import Layout


def unused_ratings(layout: Layout) -> Iterator[Note]:
    """Ratings under labels that we do not know may be the ones that count."""
    columns = layout.columns
    if not {"severity", "occurrence"} <= columns.keys():
        return
    used = {name: column.index for name, column in columns.items() if name.startswith((*RATINGS, "rpn"))}
    strangers = [c for c in layout.evidence if c.index not in used.values() and _looks_like_a_rating(c)]
    if "detection" not in columns and "recoverability" not in columns:
        near = (c for c in strangers if min(abs(c.index - used[name]) for name in RATINGS[:2]) <= 3)
        if column := next(near, None):
            yield _unused(layout, column, "Detection")
    elif action := columns.get("action"):
        late = [name for name in RATINGS if used.get(name, -1) > action.index]
        early = [column for column in strangers if column.index < action.index]
        if len(early) >= len(late) >= 2:
            yield _unused(layout, early[0], f"the {late[0]} before the action", late[0])


def _looks_like_a_rating(column: Evidence) -> bool:
    unknown = column.letter is not None or max(column.scores.values(), default=0) < 0.5
    return bool(column.parts) and unknown and column.share("rating") >= 0.8 and not column.counts_off


def _unused(layout: Layout, column: Evidence, what: str, field: str = "detection") -> Note:
    letter = layout.letter(column)
    message = (
        f"Column {letter} ({quoted(column.header)}) looks like a rating, and was not used. "
        f"If it is {what}, pass --column {field}={letter}."
    )
    return Note("unused-rating", "warning", message, None, layout.grid.address(layout.band.anchor, column.index))


def ragged_records(body: Body) -> list[Note]:
    """In a text file, a stray or missing delimiter slides every value after it into the wrong column."""
    block = body.block
    grid, band = block.grid, block.layout.band
    if grid.lengths is None:
        return []
    lengths = [grid.lengths[block.start + at] for at in body.lines]
    header_length = max(grid.lengths[band.anchor : band.bottom + 1])
    if set(lengths) <= {header_length}:
        return []
    labelled = 1 + max((column.index for column in block.layout.evidence if column.parts), default=0)
    usual, count = Counter(lengths).most_common(1)[0]
    padded = usual >= labelled and count > max(len(lengths) / 2, 1)
    last = (name for name, column in block.layout.columns.items() if column.index == header_length - 1)
    ends_in_text = all(describe(name).kind == "text" for name in last)
    notes = []
    for at, length in zip(body.lines, lengths, strict=True):
        if length != header_length and not (padded and length == usual and not any(block.rows[at][labelled:])):
            cause = "a delimiter inside unquoted text" if length > header_length else "a missing field"
            message = (
                f"This record has {length} fields and the header {header_length}, so its values may have slid "
                f"sideways. Look for {cause}."
            )
            notes.append(Note("ragged-record", "warning", message, block.number(at)))
        elif (
            length > usual
            and ends_in_text
            and count > len(lengths) / 2
            and block.rows[at][length - 1].strip().isdigit()
        ):
            message = (
                "This record has one more number than most, in its last field, so its values may have slid sideways. "
                "Look for a delimiter inside unquoted text."
            )
            notes.append(Note("ragged-record", "warning", message, block.number(at)))
    return notes
