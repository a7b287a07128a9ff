from mse_app.exports.record import Proposal, Vote, WorkshopRecord
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario

PLAICE = "stock=plaice-3lno&replicates=120&years=8&seed=5"
POOLED = (
    "stock=redfish-3ln&replicates=80&seed=3&om.implementation_sd=0.2"
    "&weight.aspic-2012=3&weight.bayes-full=0&pin=HCR1&pin=&pin=HCR4&mp=HCR3&mp.max_tac=18000"
    "&goal=mean_catch.median>=17000&goal=P(b_bmsy<1).final<0.3"
)
MARKUP = '</script><img src=x onerror="document.title=1">'
FORMULA = '=HYPERLINK("#A1", "press")'

RECORD = WorkshopRecord(
    title=f"Spring meeting {MARKUP}",
    participants={"Industry": [FORMULA, MARKUP], "Science": ["Biologiste en chef"]},
    proposals=[Proposal("Survey trend", "SlpI:gain=0.5", FORMULA, "Industry", MARKUP, True)],
    points={"Industry": {"Catch": 70, "Safety": 30}, "Science": {"Safety": 100}},
    rankings={
        "Industry": [("Survey trend", 0.9), ("Constant catch", 0.4)],
        "Science": [("Constant catch", 0.8), ("Survey trend", 0.1)],
    },
    vote=Vote(
        "Borda count",
        "A first place earns 1 point.",
        3,
        [("Survey trend", 2), ("Constant catch", 1)],
        "Survey trend wins.",
    ),
    decision=FORMULA,
    notes=["The objectives were locked before any results were shown."],
)


def scenario(search):
    found = Scenario(Query.parse(search))
    assert found.problems == {}
    return found
