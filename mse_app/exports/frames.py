"""Every figure, unrounded and under its id, for other programs to read."""

from collections.abc import Iterator

import pandas as pd

from mse_app.results import summaries
from mse_app.results.findings import Findings
from mse_core.decisions.evaluation import POOLED, QUANTILES, Result
from mse_core.decisions.scoring.metrics import METRICS, Metric
from mse_core.decisions.scoring.objectives import Objective

_COLUMNS = ("om", "mp", "metric", "unit", "mean", "se", *QUANTILES, "not_reached", "value", "met")
_FAN_NAMES = ("q05", "q25", "median", "q75", "q95")
_FORMULA_START = r"^(?=[=+\-@\t\r])"


def metrics(findings: Findings) -> pd.DataFrame:
    """A row for each OM, MP and metric; and one for each objective, with `value` and `met`."""
    unit = findings.scenario.stock.unit
    rows = [
        {"om": result.om, "mp": result.mp, **figures}
        for result in _results(findings)
        for figures in (
            *(_metric(result, metric, unit) for metric in METRICS.values()),
            *(_objective(result, goal, unit) for goal in findings.scenario.objectives),
        )
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def by_year(findings: Findings) -> pd.DataFrame:
    """Of the pooled OMs: a row for each MP and year."""
    parts = []
    for candidate, outlook in zip(findings.scenario.candidates, findings.outlooks, strict=True):
        fans = {
            f"{series}.{name}": values
            for series, fan in outlook.fans.items()
            for name, values in zip(_FAN_NAMES, fan, strict=True)
        }
        columns = {"mp": candidate.spec, "year": outlook.years, **fans, **outlook.chances}
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def csv(findings: Findings) -> bytes:
    frame = metrics(findings)
    said = {
        candidate.spec: " | ".join(findings.warnings_of(mp))
        for mp, candidate in enumerate(findings.scenario.candidates)
    }
    frame["warnings"] = frame["mp"].map(said)  # On every row, so that no filter loses them.
    # A spreadsheet would run text that starts like a formula.
    for column in ("om", "mp", "unit", "warnings"):
        frame[column] = frame[column].str.replace(_FORMULA_START, "'", regex=True)
    # Without the byte-order mark, Excel misreads "×".
    return frame.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _results(findings: Findings) -> Iterator[Result]:
    study = findings.scenario.study
    for om, each in (findings.models | ({POOLED: study} if len(study.weights) > 1 else {})).items():
        for candidate in findings.scenario.candidates:
            pool = summaries.pool(each, candidate.procedure, findings.progress, keep=True)
            yield Result(om, candidate.spec, pool)


def _metric(result: Result, metric: Metric, unit: str) -> dict[str, object]:
    shown = metric.unit if metric.is_share else metric.unit_label(unit)
    return {"metric": metric.id, "unit": shown, **result.metrics[metric.id]}


def _objective(result: Result, objective: Objective, unit: str) -> dict[str, object]:
    found, measure = objective.estimate(result.pool), objective.measure
    shown = "fraction" if measure.is_share else measure.unit_label(unit)
    figures = {"value": found.value, "se": found.se, "met": objective.is_met(found.value)}
    return {"metric": str(objective), "unit": shown, **figures}
