"""Published results for the bundled stocks, each with a tolerance and the way to get ours."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

import mse_core as mse
from mse_core.decisions.evaluation import Result
from mse_core.fitting.draws import Draws
from mse_core.fitting.report import fit_summary
from mse_core.models.assessment.model import Assessment
from mse_core.models.choose import choose_model
from mse_core.models.production.model import Production

FLATFISH = ("sole-north-sea", "plaice-north-sea", "witch-new-england", "plaice-new-england")


@dataclass(frozen=True)
class Value:
    stock: str
    case: str  # The OM, and any MP.
    figure: str
    published: float
    tolerance: str  # A share, as "10%"; or an amount, as "0.05".
    ours: Callable[[], float]

    @property
    def margin(self) -> float:
        number = float(self.tolerance.rstrip("%"))
        return number / 100 * self.published if "%" in self.tolerance else number


@cache
def _result(stock: str, om: str, mp: str) -> Result:
    return mse.evaluate(mse.load_stock(stock), [mp], [om]).results[0]


def figure(stock: str, om: str, mp: str, measure: str) -> float:
    return _result(stock, om, mp).estimate(measure).value


def draws_of(stock_id: str, om: str) -> Draws:
    stock = mse.load_stock(stock_id)
    model = choose_model(stock, om)
    assert isinstance(model, Production)
    return model.stored_fit(stock).draws


def _fitted(stock: str, om: str, tolerance: str, published: dict[str, float]) -> Iterator[Value]:
    def ours(name: str) -> float:
        return fit_summary(draws_of(stock, om))["parameters"][name]["estimate"]

    for name, value in published.items():
        yield Value(stock, om, name, value, tolerance, partial(ours, name))


def _projected(
    stock: str, measures: dict[str, str], rows: dict[tuple[str, str], tuple[float, ...]]
) -> Iterator[Value]:
    """`measures` gives each column's tolerance, and `rows` the values for each OM and MP."""
    for (om, mp), values in rows.items():
        for (measure, tolerance), value in zip(measures.items(), values, strict=True):
            ours = partial(figure, stock, om, mp, measure)
            yield Value(stock, f"{om}, {mp}", measure, value, tolerance, ours)


def _grand_bank_plaice() -> Iterator[Value]:
    stock = "plaice-3lno"
    yield from _fitted(stock, "base", "10%", {
        "r": 0.163, "k": 878, "q.canada_fall": 6.84, "q.canada_spring": 4.29,
        "sd.canada_fall": 0.104, "sd.canada_spring": 0.245, "sd.eu": 0.470,
    })  # fmt: skip
    yield from _fitted(stock, "base", "20%", {"process_sd": 0.129})
    measures = {
        "P(b_blim>1).final@first10": "0.05", "P(b_blim>1).final": "0.08",
        "P(b_bmsy>1).final": "0.05", "total_tac.median": "12%", "aav_ongoing.median": "0.01",
    }  # fmt: skip
    yield from _projected(stock, measures, {
        ("base", "cst"): (0.321, 0.725, 0.242, 59.44, 0),
        ("base", "AvgI"): (0.390, 0.822, 0.301, 29.69, 0.152),
    })  # fmt: skip


def _other_production_stocks() -> Iterator[Value]:
    def chance(name: str, sign: int, level: float) -> float:
        return float(np.mean(sign * (draws_of(stock, "base").parameters()[name] - level) > 0))

    stock = "plaice-3ps"  # Its status is given as about half of Blim.
    published = {"r": 0.138, "k": 101.4, "msy": 3.58, "f_fmsy": 0.64, "b_bmsy": 0.2}
    yield from _fitted(stock, "base", "10%", published)
    yield Value(stock, "base", "P(B < Blim)", 0.94, "0.04", partial(chance, "b_bmsy", -1, 0.4))
    yield Value(stock, "base", "P(F > Fmsy)", 0.2, "0.04", partial(chance, "f_fmsy", 1, 1))
    yield from _fitted("plaice-2j3k", "base", "10%", {"r": 0.054, "k": 148, "msy": 2.11})
    yield from _fitted("redfish-3ln", "aspic-2014", "5%", {"b_bmsy": 1.40, "f_fmsy": 0.22})


def _data_poor() -> Iterator[Value]:
    stock, om = "generic", "depleted-medium"
    start = {f"start_b_bmsy.{statistic}": "0.02" for statistic in ("q05", "median", "q95")}
    yield from _projected(stock, start, {(om, "CC0"): (0.33, 0.61, 0.95)})
    measures = {
        "final_depletion.median": "0.035", "final_depletion.q10": "0.035",
        "final_b_bmsy.median": "0.1", "mean_tac.median": "5%", "aav.median": "0.025",
    }  # fmt: skip
    yield from _projected(stock, measures, {
        (om, "CC1"): (0.36, 0.09, 1.13, 500, 0.00),
        (om, "CC4"): (0.48, 0.25, 1.48, 350, 0.03),
        (om, "LstepCC4"): (0.46, 0.24, 1.44, 388, 0.07),
        (om, "Ltarget4"): (0.48, 0.26, 1.50, 342, 0.08),
        (om, "Islope1"): (0.39, 0.18, 1.21, 467, 0.06),
        (om, "Itarget4"): (0.49, 0.29, 1.51, 327, 0.10),
        ("undetected-error", "Ltarget4"): (0.49, 0.26, 1.51, 342, 0.08),
        ("over-reported", "Ltarget4"): (0.47, 0.24, 1.44, 354, 0.08),
    })  # fmt: skip

    def tuned_catch(mp: str) -> float:
        tuning = mse.tune(mse.load_stock(stock), mp, vary="start", until="final_depletion.q10=0.2")
        return figure(stock, om, tuning.mp, "mean_tac.median")

    for mp, catch in {"CC1": 400, "Ltarget4": 425, "Itarget4": 475}.items():
        name = "mean_tac.median where final_depletion.q10 is 0.2"
        yield Value(stock, f"{om}, {mp}", name, catch, "8%", partial(tuned_catch, mp))


def _flatfish() -> Iterator[Value]:
    sole, plaice, witch = FLATFISH[:3]
    measures = {"mean_tac.median": "6%", "final_b_btarget.median": "20%"}
    forecasts = {
        sole: [(16_265, 3.97), (18_840, 2.67), (18_126, 3.08)],
        witch: [(1_884, 3.19), (2_087, 2.40), (2_083, 2.40)],
    }
    cases = [("forecast", f"{rule}-forecast") for rule in ("constant", "slope", "target")]
    for stock, rows in forecasts.items():
        yield from _projected(stock, measures, dict(zip(cases, rows, strict=True)))
    actual = ("hindsight", "actual")
    for stock in FLATFISH:
        yield from _projected(stock, {"final_b_btarget": "0.02"}, {actual: (1,)})
    yield from _projected(sole, {"mean_f": "0.02"}, {actual: (0.908,)})
    yield from _projected(witch, {"mean_f": "0.02"}, {actual: (0.801,)})
    measures = {"mean_tac": "4%", "final_b_btarget": "45%"}
    yield from _projected(sole, measures, {("hindsight", "slope-forecast"): (20_722, 1.96)})

    def hockey_stick(stock_id: str, name: str) -> float:
        stock = mse.load_stock(stock_id)
        model = choose_model(stock, "forecast:plateau=none,breakpoint=none")
        assert isinstance(model, Assessment)
        curve = model.typical(stock).recruitment
        return (curve.scale * (curve.slope if name == "plateau" else 1)).item()

    for stock, fitted in {sole: (91_226, 22_280), plaice: (939_593, 250_267)}.items():
        for name, value in zip(("plateau", "breakpoint"), fitted, strict=True):
            yield Value(stock, "forecast", name, value, "0.01%", partial(hockey_stick, stock, name))


VALUES = [*_grand_bank_plaice(), *_other_production_stocks(), *_data_poor(), *_flatfish()]
