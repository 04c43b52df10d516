"""Find each trace's source and receiver by the relation records of SPS."""

import numpy as np

from moveout.data import Floats
from moveout.errors import InputError
from moveout.geometry.records import Records
from moveout.geometry.station_keys import TableColumns
from moveout.settings.stations import Relation, RelationTable


class _Points:
    """A table's rows by line, point and index."""

    def __init__(self, table: TableColumns, kind: str, relations: RelationTable) -> None:
        self._table, self._kind, self._relations = table.table, kind, relations
        stations = [table.table.stations[row] for row in table.order]
        self._rows = {(s.line, round(s.number, 2), s.index): n for n, s in enumerate(stations)}

    def row(self, line: float | None, point: float, index: int, relation: Relation) -> int:
        if (row := self._rows.get((line, round(point, 2), index))) is None:
            where = "" if line is None else f" of line {line:.10g}"
            raise InputError(
                f"Line {relation.row}: {self._kind} {point:.10g}{where}, index {index}, is not in "
                f"{self._table.path.name}.",
                "Add it there, or mend this line.",
                self._relations.path,
            )
        return row


def related_rows(
    records: Records, table: RelationTable, sources: TableColumns, receivers: TableColumns
) -> tuple[Floats, list[str]]:
    """[source or receiver, row of the records], and warnings. NaN is a channel with no relation."""
    by_record: dict[int, list[Relation]] = {}
    for relation in table.relations:
        by_record.setdefault(relation.record, []).append(relation)
    numbers, notes = _record_numbers(records, table, [*by_record])
    points = _Points(sources, "source", table), _Points(receivers, "receiver", table)
    rows = np.full((2, len(records.traces)), np.nan)
    for shot, number in enumerate(numbers):
        own = records.rows(shot)
        for each in by_record[number]:
            rows[0, own] = points[0].row(each.source_line, each.source, each.source_index, each)
            span = each.last_channel - each.first_channel
            step = (each.last_receiver - each.first_receiver) / span if span else 0
            ahead = records.channels[own] - each.first_channel
            related = (ahead * (span - ahead) >= 0) & (ahead % max(each.channel_step, 1) == 0)
            rows[1, own][related] = [
                points[1].row(each.receiver_line, point, each.receiver_index, each)
                for point in (each.first_receiver + step * ahead[related]).tolist()
            ]
    if (unrelated := np.isnan(rows[1])).all():
        cause = "None of its channel numbers is in the records."
        raise InputError(cause, "Give the relation file of these records.", table.path)
    if unrelated.any():
        notes.append(f"{table.path.name}: Channels that it lacks are left out: {unrelated.sum()}.")
    return rows, notes


def _record_numbers(
    records: Records, table: RelationTable, known: list[int]
) -> tuple[list[int], list[str]]:
    """The shots' own, or those in their files' names, or else the table's in order."""
    tried = [each.tolist() for each in (records.numbers, records.file_numbers)]
    present = [np.isin(numbers, known) for numbers in tried]
    for numbers, found in zip(tried, present, strict=True):
        if found.all() and len({*numbers}) == len(numbers):
            return [int(number) for number in numbers], []
    if len(known) == len(records) and not present[0].any():
        note = f"{table.path.name}: No record number is in it, so its records are taken in order."
        return known, [note]
    shot = int(present[0].argmin())
    raise InputError(
        f"It has no line for field record {records.numbers[shot]}, which "
        f"{records.files[shot].name} holds. Its records run from {min(known)} to {max(known)}.",
        "Add that line, or leave the file out.",
        table.path,
    )
