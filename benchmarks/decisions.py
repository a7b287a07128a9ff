"""What tuning and frontiers cost, in projections and in memory: python -m benchmarks.decisions"""

from unittest.mock import patch

from benchmarks.timing import best, peak_megabytes
from mse_core import load_stock
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.search.sweep import efficient, sweep
from mse_core.decisions.search.trials import RISK, YIELD, Point
from mse_core.decisions.search.tuning import parse_target, tune_procedure
from mse_core.decisions.study import Study
from mse_core.simulation.execution import project, project_each

POINTS = 200
AXES = [parse_measure(YIELD), parse_measure(RISK)]
TUNINGS = [
    ("plaice-3lno", "cst", "final_b_bmsy.median=0.5"),
    ("plaice-3lno", "SlpI", "p_collapse<0.05"),
    ("plaice-3lno", "cst", "years_to_blim.median<=12"),
    ("generic", "constant_catch", "final_depletion.q10=0.2"),
    ("generic", "index_target", "final_depletion.q10=0.2"),
]
FRONTIERS = [("plaice-3lno", "cst"), ("plaice-3lno", "SlpI"), ("generic", "index_target")]


def projections_to_tune(study: Study, mp: str, until: str) -> int:
    """Counted where they are made, leaving out the check on a fresh seed."""
    with patch("mse_core.decisions.study.project_each", wraps=project_each) as counted:
        tune_procedure(study, study.procedure(mp), None, parse_target(until), workers=1)
    return sum(e.size == study.size for call in counted.call_args_list for e in call.args[0])


def frontier(study: Study, mp: str, count: int = POINTS) -> list[Point]:
    points = list(sweep(study, [study.procedure(mp)], [], AXES, points=count, workers=1))
    efficient(points, AXES)
    return points


def report_frontier(study: Study, mp: str) -> None:
    procedures = [point.procedure for point in frontier(study, mp)]

    def bare() -> None:
        for procedure in procedures:
            project(study.lead, procedure, workers=1)

    baseline, swept = best(bare, lambda: frontier(study, mp), rounds=3)
    few = peak_megabytes(lambda: frontier(study, mp, POINTS // 10))
    many = peak_megabytes(lambda: frontier(study, mp))
    print(
        f"{study.stock.id} {mp}: {len(procedures)} points in {swept:.2f} s, "
        f"{swept / baseline:.2f} × bare projections (target 1.3); peak memory {many:.1f} MB, "
        f"{many / few:.2f} × that of {POINTS // 10} points (target: level)"
    )


def main() -> None:
    for stock, mp, until in TUNINGS:
        count = projections_to_tune(Study.of(load_stock(stock)), mp, until)
        print(f"{stock} {mp}, until {until}: {count} projections (target 30)")
    for stock, mp in FRONTIERS:
        report_frontier(Study.of(load_stock(stock)), mp)


if __name__ == "__main__":
    main()
