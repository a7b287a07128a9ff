"""Reading files: time against size, and the cost of refusing what is past the limits."""

import io
import time
import tracemalloc
import zipfile
from collections.abc import Callable

import pandas as pd

from mse_core.importing.uploads import read_files

USUAL_YEARS = 50


def _years(count: int) -> range:
    return range(2020 - count, 2020)


def wide(years: int) -> str:
    return "year,catch,a,b,c,d\n" + "".join(f"{y},{y}.5,1.1,2.2,,4.4\n" for y in _years(years))


def many_stocks(years: int) -> str:
    rows = (f"s{stock},{y},{y}.5,NA\n" for stock in range(100) for y in _years(years))
    return "Stock,yr,ct,bt\n" + "".join(rows)


def across(years: int) -> str:
    header = ",".join(map(str, _years(years)))
    return (
        f"Year,{header}\nCatch{',5.5' * years}\nAbundance index{',1.5' * years}\nM,0.2\nSteepness,1"
    )


def aspic(years: int) -> str:
    rows = "".join(f"{y} 1.5 20\n" for y in _years(years))
    return f'ASPIC-V7\n"T"\nFIT\nLOGISTIC\n{years} 1\n0\nDATA\n"A"\nCC\n{rows}'


def lowestoft(years: int) -> str:
    return f"N\n1 12\n{2020 - years} 2019\n1 10\n1\n" + ("10.5 " * 10 + "\n") * years


def sag_bulk(years: int) -> str:
    rows = (f"s{s},7,{y},{y}.5,{y % 7 + 1},0.3,900\n" for s in range(100) for y in _years(years))
    return "FishStock,AssessmentKey,Year,Catches,StockSize,FishingPressure,Blim\n" + "".join(rows)


def sag_xml(years: int) -> str:
    record = "<Fish_Data><Year>{0}</Year><Catches>{0}.5</Catches></Fish_Data>"
    records = "".join(map(record.format, _years(years)))
    return f"<Assessment><StockCode>s1</StockCode>{records}</Assessment>"


def stock_smart(years: int) -> str:
    names = "".join(f",s{stock}" * 2 for stock in range(100))
    head = f"Stock Name,{names}\nParameter,Year{',Catch,Abundance' * 100}\n"
    return head + "".join(f",{y}{f',{y}.5' * 200}\n" for y in _years(years))


def ram_legacy(years: int) -> str:
    names = [f"s{stock},{metric}-MT" for stock in range(25) for metric in ("TC", "TL", "SSB", "TB")]
    rows = (f"{name},{y},{y}.5\n" for name in names for y in _years(years))
    return "stockid,tsid,tsyear,tsvalue\n" + "".join(rows)


def _bomb() -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as z, z.open("a.csv", "w") as file:
        for _megabyte in range(300):
            file.write(bytes(1_000_000))
    return buffer.getvalue()


def _best(work: Callable[[], object], repeats: int = 5) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _repeat in range(repeats))


def _reading_time(content: bytes, repeats: int = 5) -> float:
    return _best(lambda: read_files([("data.csv", content)], {"stock": "s1"}), repeats)


def main() -> None:
    print("Ten times the usual size (target: about 10 times the time, or less)")
    exports = (sag_bulk, sag_xml, stock_smart, ram_legacy)
    for make in (wide, many_stocks, across, aspic, lowestoft, *exports):
        usual, large = (_reading_time(make(n).encode()) for n in (USUAL_YEARS, 10 * USUAL_YEARS))
        print(f"  {make.__name__:12} {usual * 1e3:6.1f} ms, then {large / usual:4.1f} times that")

    rows = b"year,catch\n" + b"1990,1234.5\n" * 1_600_000
    baseline = _best(lambda: pd.read_csv(io.BytesIO(rows)), 2)
    print(f"Refusals, against pandas reading 19 MB in {baseline:.2f} s (target: 1 or less)")
    too_large = {
        "21 MB": bytes(21_000_000),
        "1.6M rows": rows,
        "19M cells": b"year,catch\n1990" + b"," * 19_000_000,
        "4M XML tags": b"<a>" + b"<b/>" * 4_000_000 + b"</a>",
        "Deep XML": b"<a>" * 6_000_000,
        "300 MB zip": _bomb(),
        "9,000 years": b"year,catch\n" + b"".join(b"%d,1\n" % year for year in range(9000)),
    }
    for name, content in too_large.items():
        tracemalloc.start()
        problems = read_files([("data.csv", content)]).problems
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        ratio = _reading_time(content, 2) / baseline
        print(f"  {name:12} {ratio:5.2f} of that, {peak:4.0f} MB  {problems[0]}")


if __name__ == "__main__":
    main()
