"""Read one tab as an FMEA: find its headers, and join the lines under them into a study."""

from collections import Counter

from fmea_cli.model import fields
from fmea_cli.model.fields import MEAN_TIMES, RATINGS
from fmea_cli.model.notes import Note
from fmea_cli.model.study import Skipped, Study
from fmea_cli.model.table import Column, Table
from fmea_cli.model.text import name_key, quoted
from fmea_cli.sheets.block import Block
from fmea_cli.sheets.body import Body
from fmea_cli.sheets.header import Band, band_at, find_bands
from fmea_cli.sheets.labels import labeller
from fmea_cli.sheets.layout import Layout
from fmea_cli.sheets.values import Context, parse_columns

Piece = tuple[Block, list[int]]


def find_layouts(context: Context) -> list[Layout]:
    """A layout for each header in the tab, from the top down."""
    grid, options = context.grid, context.options
    reader = labeller(context.vocabulary)
    names = [header for _, header in (*options.column, *options.known_columns)]
    known = frozenset(map(name_key, [*names, *map(fields.label, context.dimensions)]))
    bands = find_bands(grid, reader, known)
    if options.header_row is not None:
        if options.header_row not in grid.row_numbers:
            return []
        named = band_at(grid, grid.row_numbers.index(options.header_row), reader)
        later = [band for band in bands if band.top > named.bottom]
        bands = [named._replace(stop=later[0].anchor if later else named.stop), *later]
    layouts = [Layout(band, context, reader) for band in _join_repeats(context, bands)]
    if options.header_row is None and not any(layout.is_fmea for layout in layouts) and grid.rows:
        # The labels may all be unknown: `--column` can still name their columns, and an error can cite them.
        band = band_at(grid, _likely_header(context), reader)
        if all(layout.band.anchor != band.anchor for layout in layouts) or len(layouts) > 1:
            layouts.append(Layout(band, context, reader))
    return layouts


def _join_repeats(context: Context, bands: list[Band]) -> list[Band]:
    """A header that is printed again on each page does not start a new table."""
    rows = context.grid.rows
    joined: list[Band] = []
    for band in bands:
        last = joined[-1] if joined else None
        if last and rows[band.anchor : band.bottom + 1] == rows[last.anchor : last.bottom + 1]:
            joined[-1] = last._replace(stop=band.stop)
        else:
            joined.append(band)
    return joined


def _likely_header(context: Context) -> int:
    """The first of the rows with the most text in them."""
    counts = [
        sum(type(value) is str and any(map(str.isalpha, value)) for value in row) for row in context.grid.rows[:60]
    ]
    return counts.index(max(counts))


def read_study(file: str, context: Context, layouts: list[Layout]) -> Study | None:
    """The study in a tab, or None when no header has rated lines under it."""
    rated = [layout for layout in layouts if layout.is_fmea and layout.is_rated]
    if not rated:
        return None
    named = [layout for layout in rated if {"mode", "cause"} & layout.columns.keys()] or rated
    tables = [layout for layout in named if layout.inputs != ["rpn"]] or named
    bodies = []
    current = tables[0]
    for layout in layouts[layouts.index(current) :]:
        if layout in tables:
            current = layout
            layout.label_lines()
        block = Block(current, layout.band.bottom + 1, layout.band.stop)
        bodies.append(Body(block, context.vocabulary, rated_only=layout not in tables))
    study = Study(file, context.grid.name, *_join([(body.block, body.lines) for body in bodies]))
    if not study.rows:
        return None
    further = _join([(body.block, body.further_actions) for body in bodies])
    study.further_actions = Table(file, context.grid.name, *further)
    for table in (study, study.further_actions):
        _parse(table, context)
    _describe(study, context, tables, bodies)
    return study


def read_plain_table(file: str, context: Context, layout: Layout, keys: tuple[str, ...]) -> Table:
    """The rows of a side table that have something under one of `keys`."""
    block = Block(layout, layout.band.bottom + 1, layout.band.stop)
    own = [block.own[key] for key in keys if key in block.own]
    lines = [at for at in range(len(block.rows)) if at not in block.banners and any(v[at] != "" for v in own)]
    table = Table(file, context.grid.name, *_join([(block, lines)]))
    _parse(table, context)
    return table


def _join(pieces: list[Piece]) -> tuple[list[int], dict[str, Column]]:
    """Put tables that are stacked in one tab end to end, though their columns may differ."""
    rows: list[int] = []
    columns: dict[str, Column] = {}
    for block, lines in pieces:
        offset = len(rows)
        numbers, start = block.grid.row_numbers, block.start
        rows += [numbers[start + at] for at in lines]
        for name in block.own:
            part = block.column(name, lines)
            if not offset and name not in columns:
                columns[name] = part
                continue
            column = columns.setdefault(name, Column(part.index, part.header, [""] * offset))
            column.values += part.values
            if part.index != column.index:
                column.origins |= {line: (rows[line], part.index) for line in range(offset, len(rows))}
            column.origins |= {offset + line: origin for line, origin in part.origins.items()}
        for column in columns.values():
            column.values += [""] * (len(rows) - len(column.values))
    return rows, columns


def _parse(table: Table, context: Context) -> None:
    """Parse the cells, and let mean times stand as the rates that the engines read."""
    parse_columns(table, context)
    for time, rate in MEAN_TIMES.items():
        for suffix in ("", "_after"):
            if table.has(time + suffix) and not table.has(rate + suffix):
                table.columns[rate + suffix] = table.columns.pop(time + suffix)


def _describe(study: Study, context: Context, tables: list[Layout], bodies: list[Body]) -> None:
    grid, first = context.grid, tables[0]
    # A lone cell in the first column above the labels is a title, though it was weighed as a label.
    tops = [part.origin[0] for column in first.evidence[1:] for part in column.parts]
    top = min([first.band.anchor, *(row for row in tops if row >= first.band.top)])
    study.header_rows = list(grid.row_numbers[top : first.band.bottom + 1])
    study.last_row = max(study.rows[-1:] + study.further_actions.rows[-1:])
    labelled = [c.index for layout in tables for c in layout.columns.values()]
    study.last_column = grid.column_indexes[max(labelled)]
    study.unused = {grid.column_indexes[column.index]: column.header for column in first.free() if column.parts}
    study.skipped = sorted(
        [skipped for body in bodies for skipped in body.skipped]
        + [Skipped(grid.row_numbers[layout.band.anchor], "another header") for layout in tables[1:]]
    )
    study.notes = list(dict.fromkeys(note for layout in tables for note in layout.notes))
    study.notes += [note for body in bodies for note in _ragged_records(body)]
    study.scale = context.options.scale or _scale_in_header(study, first)
    if "detection" not in study.columns and "recoverability" not in study.columns:
        study.notes += _unnamed_ratings(first)


def _scale_in_header(study: Study, layout: Layout) -> int | None:
    """Believe "Severity (1-5)" unless the ratings under it say otherwise."""
    rated = [name for name in RATINGS if name in layout.columns]
    scales = [scale for name in rated if (scale := layout.columns[name].scale)]
    if not scales or not 3 <= max(scales) <= 10:
        return None
    highest = max(value or 0 for name in rated for value in set(study.values(name)))
    return max(scales) if highest <= max(scales) else None


def _unnamed_ratings(layout: Layout) -> list[Note]:
    """Ranking by two factors is wrong if the third stands there under a label that we do not know."""
    if not {"severity", "occurrence"} <= layout.columns.keys():
        return []
    near = [layout.columns[name].index for name in ("severity", "occurrence")]
    for column in layout.free():
        close = min(abs(column.index - index) for index in near) <= 3
        if column.parts and not column.scores and close and column.share("rating") >= 0.8 and not column.counts_off:
            letter = layout.letter(column)
            message = (
                f"Column {letter} ({quoted(column.header)}) looks like a rating, and was not used. "
                f"If it is Detection, pass --column detection={letter}."
            )
            return [
                Note("unused-rating", "warning", message, None, layout.grid.address(layout.band.anchor, column.index))
            ]
    return []


def _ragged_records(body: Body) -> list[Note]:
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
    notes = []
    for at, length in zip(body.lines, lengths, strict=True):
        if length != header_length and not (padded and length == usual and not any(block.rows[at][labelled:])):
            cause = "a delimiter inside unquoted text" if length > header_length else "a missing field"
            message = (
                f"This record has {length} fields and the header {header_length}, so its values may have slid "
                f"sideways. Look for {cause}."
            )
            notes.append(Note("ragged-record", "warning", message, block.number(at)))
    return notes
