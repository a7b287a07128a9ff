"""What the files hold besides the series, gathered so that the stock can keep it."""

from collections.abc import Collection

import pandas as pd

from mse_core.i18n import _, in_a_list
from mse_core.importing.formats.contents import Contents, Track
from mse_core.importing.summing import kind_of
from mse_core.stocks.records import Records
from mse_core.tables.cells import words
from mse_core.tables.report import Report, quoted, spans


def gathered(contents: Contents, indices: Collection[str], report: Report) -> Records:
    tracks = [track for track in contents.tracks if track.values]
    catches = [track for track in tracks if track.role == "catch"]
    is_summed = getattr(report.questions.get("catch"), "answer", "sum") == "sum"
    history = {}
    for kind in ("landings", "discards") if len(catches) > 1 else ():
        history[kind] = _one([t for t in catches if kind_of(t) == kind], is_summed)
    for role in ("tac", "advice"):
        history[role] = _one([track for track in tracks if track.role == role], False)
    dates = {t.of: pd.Series(t.values) for t in tracks if t.role == "timing"}
    timing = contents.timing | {name: float((times % 1).mean()) for name, times in dates.items()}
    records = Records(
        pd.DataFrame({name: part for name, part in history.items() if len(part)}).sort_index(),
        pd.DataFrame() if contents.lengths is None else contents.lengths,
        {"".join(words(name)): x for name, x in contents.reference_points.items() if words(name)},
        {name: round(share, 3) for name, share in timing.items() if name in indices},
        pd.DataFrame(contents.summary, dtype=float).sort_index(),
    )
    _note(records, report)
    return records


def _one(tracks: list[Track], is_summed: bool) -> pd.Series:
    """The sum of parts. Of rival figures, the one with the shortest name, which is the plainest."""
    tracks = tracks if is_summed else sorted(tracks, key=lambda track: len(track.name))[:1]
    return pd.DataFrame([track.values for track in tracks], dtype=float).sum()


def _note(records: Records, report: Report) -> None:
    labels = {"landings": _("landings"), "discards": _("discards")}
    labels |= {"tac": _("past TACs"), "advice": _("past advice")}
    kept = [labels[name] for name in records.history]
    if records.reference_points:
        kept.append(_("reference points ({names})").format(names=quoted(records.reference_points)))
    if not records.lengths.empty:
        kept.append(_("length frequencies ({years})").format(years=spans(records.lengths.index)))
    if records.timing:
        kept.append(_("the time of year of {names}").format(names=quoted(records.timing)))
    if kept:
        report.note("", _("Kept with the stock, for reference: {what}."), what=in_a_list(kept))
