"""How often advice finds exceptional circumstances in histories drawn from the OM itself."""

from tests.core.decisions.advice.histories import false_alarms

CASES = (("plaice-3lno", "SlpI"), ("generic", "Itarget1"), ("witch-new-england", "index_slope"))
HISTORIES, REPLICATES = 400, 2000


if __name__ == "__main__":
    for case in CASES:
        shares = [false_alarms(*case, years, HISTORIES, REPLICATES) for years in (1, 5, 10)]
        print(*case, *(f"{share:.1%}" for share in shares), sep=" | ", flush=True)
