"""The ready-made curves, a harvest rate on a survey, and banking and borrowing."""

import numpy as np

from tests.core.procedures.keys.answering import answers
from tests.core.procedures.running import FIRST, decisions, managing, noted, on_a_known_stock

_VALUE = "Value of the curve"


@answers("mcc11")
def swordfish(case):
    tuning = case.settings["tuning"]
    if case.files:
        last = case.settings["last_data_year"]
        index = case.table().set_index("year")["index"].loc[:last].tolist()
    else:
        last, index = 2022, [1.0] * 3 + [case.settings["ratio"]] * 3
    spec = f"swordfish:tac=12600,scale={tuning},base_until=2019,lag=3"
    manager = managing(spec, [*index, 99, 99], last_tac=case.last_advice or 1, first=last + 3)
    return {"advice": decisions(manager)[0], "step": noted(manager)[_VALUE] / tuning}


@answers("albacore")
def albacore(case):
    status, msy = case.settings["b_bmsy"], case.settings["msy"]
    tac, notes = on_a_known_stock("albacore:max_tac=50000", status, 1, msy, 2, case.last_advice)
    return {"advice": tac, "f_fmsy": notes[_VALUE]}


@answers("wcpfc_skipjack")
def skipjack(case):
    assert case.last_advice == 1  # The last historical year's effort.
    levels = case.settings["depletion"]
    found = [on_a_known_stock("skipjack:", level, k=1) for level in levels]
    return {
        "unconstrained": [notes[_VALUE] for _catch, notes in found],
        "scalar": [catch / level for (catch, _notes), level in zip(found, levels, strict=True)],
    }


@answers("nafo_leaf")
def leaf(case):
    given = case.settings
    spec = f"nafo_leaf:at={given['blim']}+{given['btrigger']},gives=0+{given['ftarget']}"
    return {
        edge: [on_a_known_stock(f"{spec},bend={bend}", b)[0] / b for b in given["b"]]
        for edge, bend in {"linear": "1", "lower": "1/3", "upper": "3"}.items()
    }


@answers("survey_harvest_rate")
def nephrops(case):
    spec = (
        "survey_harvest_rate:harvest_rate={harvest_rate},discard_share={discard_share_by_number},"
        "discard_survival={discard_survival},landings_weight={landings_weight_g},"
        "discards_weight={discards_weight_g},rounded=true"
    )
    manager = managing(spec.format(**case.settings), [case.settings["abundance_millions"]])
    tac = decisions(manager)[0]
    parts = next(note.terms for note in manager.data.trace if note.label == "TAC")
    return {name.replace(" ", "_"): part for name, part in parts.items()} | {"advice": tac}


@answers("bank_borrow")
def bank_and_borrow(case):
    """A survey that is low in the year before bars a transfer. Reviews set each year's TAC."""
    tacs, rho, allowed = (case.settings[name] for name in ("tacs", "rho", "allowed"))
    assert rho == [abs(rho[0]) * (-1) ** (t + 1) for t in range(len(rho))]
    heights = ",".join(f"scale@{FIRST + t}={tac}" for t, tac in enumerate(tacs))
    spec = f"curve:at=1,gives=1,window=1,transfer={abs(rho[0])},transfers_above=0.5,{heights}"
    surveys = [1.0 if is_allowed else 0.1 for is_allowed in [*allowed, True]]
    manager, catches = managing(spec, [1.0] * 9 + surveys[:1], len(tacs)), []
    for t, survey in enumerate(surveys[1:]):
        manager.decide(FIRST + t, np.ones(1), tac := np.empty(1))
        catches.append(manager.allowed_catch(tac).item())
        manager.data.index_timeline.future(t)[:] = survey
    return {"catches": catches}
