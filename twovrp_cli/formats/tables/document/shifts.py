"""A vehicle's shift within the hours of its depot, and its breaks within that shift."""

from collections.abc import Iterator, Sequence
from typing import Any

from twovrp_cli.formats.document.overnight import NOON
from twovrp_cli.formats.document.values import DAY, clock_text, is_clock, time
from twovrp_cli.formats.draft import RawEntry
from twovrp_cli.formats.tables.cells.kinds import Place, Record
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

Period = list[Any]  # two times as a document has them, of which either may be None

_LONGEST_SHIFT = 16 * 60  # minutes, for one that has no end


def own_shift(record: Record) -> Period:
    shift = []
    for side, (keys, what) in enumerate(((("start", "earliest"), "start"), (("end", "latest"), "end"))):
        given = [("shift", span[side]) for span in record.all("shift") if span]
        given += [(key, value) for key in keys for value in record.all(key)]
        times = [(key, value) for key, value in given if value is not None and not isinstance(value, Place)]
        if times[1:]:
            raise record.error(times[1][0], f"gives the shift a second {what}; keep one")
        shift.append(times[0][1] if times else None)
    return shift


def within_hours(record: Record, shift: Period, hours: Period, places: Sequence[Any]) -> tuple[Period, list[str]]:
    """A vehicle leaves no sooner than its start opens, and is back before its end closes. Also gives warnings."""
    kept, warnings = [limit if own is None else own for own, limit in zip(shift, hours, strict=True)], []
    if _runs_backwards(shift) or _runs_backwards(hours):
        return kept, []  # they pass midnight, so it is not clear which day each time is on
    for side, (tighter, what) in enumerate(((max, "opens"), (min, "closes"))):
        if hours[side] is not None and tighter(kept[side], hours[side], key=time) != kept[side]:
            cause = f"{show(places[side])} {what} at {hours[side]}"
            warnings.append(f"row {record.row.number}: the shift is cut short, since {cause}")
            kept[side] = hours[side]
    if _runs_backwards(kept):
        raise InputError(
            f"{record.columns.table.source}: row {record.row.number}: the shift lies outside the hours of its depot; "
            "change one of them, or leave the depot's hours empty"
        )
    return kept, warnings


def _runs_backwards(period: Period) -> bool:
    return None not in period and time(period[1]) < time(period[0])


def breaks_of(record: Record, shift: Period) -> tuple[list[RawEntry], list[str]]:
    """From cells that hold whole breaks, and from columns for a start, an end and a duration. Also gives warnings."""
    lasts, opens, closes = (record[f"break_{part}"] for part in ("duration", "start", "end"))
    found = [("breaks", length, span) for cell in record.all("breaks") for length, span in cell or ()]
    if opens is not None or closes is not None:
        key = "break_start" if opens is not None else "break_end"
        if lasts is None and None in (opens, closes):
            raise record.error(key, "needs the break's duration too, or both its start and its end")
        found.append((key, None, [opens, opens if closes is None else closes]))
    if lasts and all(length is not None for _, length, _ in found):
        cause = "needs how long a break is and when it may begin, such as '30 min 11:30-13:30'"
        raise record.error("break_duration", cause)
    entries = [(key, _entry(record, key, lasts if own is None else own, span)) for key, own, span in found]
    warnings = [warning for key, entry in entries for warning in _outside(record, key, entry["window"], shift)]
    return [entry for _, entry in entries if entry["duration"] or lasts != 0], warnings


def _entry(record: Record, key: str, length: float | None, window: Period) -> RawEntry:
    if length is not None:
        return {"window": window, "duration": length}
    opens, closes = map(time, window)
    if 0 < opens - closes < NOON:
        fix = f"write {clock_text(closes + NOON)} for the afternoon" if is_clock(window[1]) else "are the two swapped?"
        raise record.error(key, f"the break ends at {window[1]}, before it begins at {window[0]}; {fix}")
    return {"window": [window[0], window[0]], "duration": (closes - opens) % DAY}


def _outside(record: Record, key: str, window: Period, shift: Period) -> Iterator[str]:
    """A break that lies outside the shift is never due, and so would be dropped without a word."""
    if not all(map(is_clock, (*window, shift[0]))) or _runs_backwards(window):
        return
    start, (opens, closes) = time(shift[0]), map(time, window)
    end = start + _LONGEST_SHIFT if shift[1] is None else time(shift[1]) + DAY * _runs_backwards(shift)

    def meets(later: float) -> bool:
        return any(opens + later + day < end and closes + later + day >= start for day in (0, DAY))

    if not meets(0):
        if opens < NOON and meets(NOON):
            fix = f"write {clock_text(opens + NOON)} for the afternoon"
            raise record.error(key, f"the break at {window[0]} lies outside the shift; {fix}")
        yield f"row {record.row.number}: the break at {window[0]} lies outside the shift, so it is not taken"
