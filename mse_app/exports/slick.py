"""A file for Slick, Blue Matter's R viewer of MSE results, with the slots of its version 1.0.3."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from rdata.missing import R_FLOAT_NA as NA

from mse_app.exports.rds import S4, rds
from mse_app.results import comparisons, summaries
from mse_app.results.findings import Findings, name
from mse_app.scenario.candidates import LIVE_MARK
from mse_app.scenario.file import ScenarioFile
from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import Criterion, measure_of
from mse_core.decisions.scoring.measures import Measure, parse_measure
from mse_core.decisions.scoring.metrics import METRICS, Metric
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.registry import spec_of
from mse_core.simulation.trajectories import Trajectories

MOST_FUTURES = 200  # Slick holds and redraws every one.
_YEARS_OF_PAST = 30
_CODE_LETTERS = 24  # Slick writes the codes on its axes.
_BOXES = ("mean_catch", "final_b_bmsy", "min_b_bmsy", "aav")
_SPOKES = ("mean_catch.median", "p_kobe_green.mean", "risk1.mean", "p_collapse.mean", "aav.median")


def slick(findings: Findings) -> bytes:
    scenario, study = findings.scenario, findings.scenario.study
    # Slick weighs every OM alike, so one that was given no weight must stay out.
    models = {om: each for om, each in findings.models.items() if study.weights.get(om) != 0}
    if len({(each.lead.years, each.lead.replicates) for each in models.values()}) > 1:
        raise InputError(_("A Slick file needs models with the same years and number of futures."))
    futures = min(MOST_FUTURES, study.lead.replicates)
    samples = [each.resized(replicates=futures) for each in models.values()]
    runs = [
        [summaries.pool(each, c.procedure, findings.progress).runs[0] for c in scenario.candidates]
        for each in samples
    ]
    table = _table(findings, [*models.values()])
    colours = _texts(["darkblue", "lightblue"])
    unbounded = np.full(len(table["Code"]), NA)
    kobe, series = _through_time(findings, samples, runs)
    return rds(
        _object(
            "Slick",
            Title=_inert(_(scenario.stock.name)),
            Subtitle=_inert(findings.question()),
            Date=date.today().isoformat(),
            Author="",
            Email="",
            Institution="",
            Introduction=_introduction(findings, futures),
            MPs=_mps(findings),
            OMs=_oms(findings, [*models]),
            Boxplot=_boxplot(runs, scenario.stock.unit),
            Kobe=kobe,
            Quilt=_chart("Quilt", **table, Color=colours, MinValue=unbounded, MaxValue=unbounded),
            Spider=_spider(findings, [*models.values()]),
            Timeseries=series,
            Tradeoff=_chart("Tradeoff", **table),
        )
    )


def _object(kind: str, **slots: Any) -> S4:
    return S4("Slick", kind, slots)


def _chart(kind: str, **slots: Any) -> S4:
    values = np.where(np.isfinite(slots["Value"]), slots["Value"], NA)
    return _object(kind, **slots | {"Value": values}, Preset=[], Misc=[])


def _texts(texts: Sequence[str]) -> Array:
    return np.array(texts, dtype=str)


def _inert(text: str) -> str:
    """Slick reads titles and descriptions as Markdown, in which HTML and links are live."""
    return escape(text, quote=False).replace("[", "\\[")


def _named(labels: dict[str, str]) -> dict[str, Array]:
    words = [*labels.values()]
    described = _texts([*map(_inert, words)])
    return {"Code": _texts([*labels]), "Label": _texts(words), "Description": described}


def _introduction(findings: Findings, futures: int) -> str:
    words = _(
        "Slick weighs the models equally and averages over them, so its figures can differ from "
        "those of MSE Explorer. Box, Kobe and time plots hold the first {count} futures."
    )
    said = [findings.headline(), words.format(count=futures), *findings.caveats()]
    settings = ScenarioFile.of(findings.scenario).text().splitlines()
    return "\n\n".join([*map(_inert, said), "\n".join(f"    {line}" for line in settings)])


def _mps(findings: Findings) -> S4:
    candidates = findings.scenario.candidates
    codes = [f"{c.mark.replace(LIVE_MARK, '*')} {c.label[:_CODE_LETTERS]}" for c in candidates]
    return _object(
        "MPs",
        Code=_texts(codes),
        Label=_texts([*map(name, candidates)]),
        Description=_texts([_inert(spec_of(c.procedure)) for c in candidates]),
        Color=_texts([c.colour for c in candidates]),
        Preset=[],
    )


def _oms(findings: Findings, oms: list[str]) -> S4:
    def frame(**columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(oms) + 1), dtype=object)

    labels = [_inert(findings.model_label(om)) for om in oms]
    factors = frame(Factor=["OM"] * len(oms), Level=oms, Description=labels)
    return _object("OMs", Factors=factors, Design=frame(OM=oms), Preset=[])


def _figures(findings: Findings, models: list[Study], criteria: Sequence[Criterion]) -> Array:
    """(OMs, MPs, criteria), from all the futures."""
    candidates = findings.scenario.candidates
    return np.array(
        [
            comparisons.compare(each, candidates, criteria, findings.progress).values
            for each in models
        ]
    )


def _upright(figure: Measure | Metric, label: str, unit: str, values: Array) -> tuple[str, Array]:
    """Slick takes more for better, so a risk becomes 1 minus it, and another cost its negative."""
    label += "" if figure.is_share else f", {figure.unit_label(unit)}"
    if figure.better != "lower":
        return label, values
    return (f"1 − {label}", 1 - values) if figure.is_share else (f"− {label}", -values)


def _columns(columns: Iterable[tuple[str, Array]]) -> dict[str, Array]:
    """Slick heads a figure with its code, so that is its name in words."""
    named = dict(columns)
    return _named({name: name for name in named}) | {"Value": np.stack([*named.values()], -1)}


def _measured(
    findings: Findings, models: list[Study], criteria: Sequence[Criterion]
) -> list[tuple[str, Array]]:
    values, unit = _figures(findings, models, criteria), findings.scenario.stock.unit
    return [
        _upright(measure, measure.label(unit), unit, values[..., place])
        for place, measure in enumerate(map(measure_of, criteria))
    ]


def _table(findings: Findings, models: list[Study]) -> dict[str, Array]:
    """The scorecard's figures, but for those with a gap, which Slick cannot shade."""
    columns = _measured(findings, models, findings.criteria)
    return _columns(column for column in columns if np.isfinite(column[1]).all())


def _spider(findings: Findings, models: list[Study]) -> S4:
    """Slick wants each spoke from 0 to 1."""
    (name, catch), *shares = _measured(findings, models, [*map(parse_measure, _SPOKES)])
    relative = _("{figure} ÷ the highest").format(figure=name), catch / (catch.max() or 1)
    spokes = [relative, *((name, np.maximum(values, 0)) for name, values in shares)]
    return _chart("Spider", **_columns(spokes))


def _stacked(runs: list[list[Trajectories]], read: Callable[[Trajectories], Any]) -> Array:
    """(futures, OMs, MPs, ...) from what `read` gives as (..., futures)."""
    return np.moveaxis(np.array([[read(run) for run in row] for row in runs], float), -1, 0)


def _boxplot(runs: list[list[Trajectories]], unit: str) -> S4:
    metrics = [METRICS[metric] for metric in _BOXES]
    boxes = (_upright(m, _(m.label), unit, _stacked(runs, m.values)) for m in metrics)
    return _chart("Boxplot", **_columns(boxes), Defaults=["overall", "boxplot"])


def _through_time(
    findings: Findings, samples: list[Study], runs: list[list[Trajectories]]
) -> tuple[S4, S4]:
    study = findings.scenario.study
    years, limit = np.array(study.lead.years, float), summaries.past(study).limit
    future = _stacked(runs, lambda run: [run.b_bmsy, run.f_fmsy, run.catch])
    pasts = [_past(each) for each in samples]
    count = min(_YEARS_OF_PAST, *(past.shape[-1] for past in pasts))
    past = np.stack([past[..., -count:] for past in pasts], axis=1)[:, :, None]
    whole = np.concatenate([np.repeat(past, len(runs[0]), axis=2), future], axis=-1)
    status = {"B/BMSY": _("Stock size (B/Bmsy)"), "F/FMSY": _("Fishing rate (F/Fmsy)")}
    catch = {"Catch": _("Catch ({unit})").format(unit=study.stock.unit)}
    kobe = _chart(
        "Kobe",
        **_named(status),
        Time=years,
        TimeLab=_("Year"),
        Value=future[:, :, :, :2],
        Target=np.ones(2),
        Limit=np.array([limit, NA]),
        Defaults=[],
        TimeTerminal=np.empty(0),
    )
    series = _chart(
        "Timeseries",
        **_named(status | catch),
        Time=np.arange(years[0] - count, years[-1] + 1),
        TimeNow=float(years[0] - 1),
        TimeLab=_("Year"),
        Value=whole,
        Target=np.array([1, NA, NA]),
        Limit=np.array([limit, 1, NA]),
        RefPoints=[],
    )
    return kobe, series


def _past(study: Study) -> Array:
    """(futures, series, years)"""
    parts = []
    for number in study.lead.blocks:
        block = study.lead.futures(number).block
        past, points = block.history, block.past_reference
        series = np.broadcast_arrays(past.biomass / points.bmsy, past.f / points.fmsy, past.catch)
        parts.append(np.moveaxis(np.array(series), -1, 0))
    return np.concatenate(parts)
