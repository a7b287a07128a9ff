"""What a drawn curve costs beside `index_target`: python -m benchmarks.curve"""

from functools import partial

from benchmarks.timing import best
from mse_core import load_stock
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project

MOST = 1.3
CURVES = (
    "curve",
    "curve:at=0.3+0.6+1+1.5+2,gives=0+1+2+3+3.5,max_decrease=0.15,limits_above=0.5",
    "curve:indicator=trend,sets=change",
    "swordfish:interval=1",
    "curve:indicator=b_bmsy,sets=f",
)


def main() -> None:
    study = Study.of(load_stock("plaice-3lno"), size=RunSize(replicates=5000, years=20))
    rules = map(study.procedure, ("index_target", *CURVES))
    runs = [partial(project, study.lead, rule, workers=1) for rule in rules]
    usual, *others = best(*runs, rounds=25)
    print(
        f"index_target takes {1000 * usual:.1f} ms. A curve should cost at most {MOST} times that."
    )
    for spec, seconds in zip(CURVES, others, strict=True):
        print(f"{seconds / usual:.2f}  {spec}")


if __name__ == "__main__":
    main()
