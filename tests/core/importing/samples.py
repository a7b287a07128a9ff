"""Small files of our own making, in each format."""

import io
from math import nan

import xlsxwriter

YEARS = [1990, 1991, 1992, 1993]
CATCH = [1200.5, 980, 15300, 0]
SURVEY = [nan, 2.25, 1.5, 0.75]
PLAIN = "year,catch,survey\n1990,1200.5,\n1991,980,2.25\n1992,15300,1.5\n1993,0,0.75\n"
_HEADER, *_ROWS = PLAIN.splitlines()


def headed(header):
    return PLAIN.replace(_HEADER, header)


def with_years(form):
    return "\n".join([_HEADER, *(form(int(row[:4])) + row[4:] for row in _ROWS)])


def missing_as(code):
    return PLAIN.replace(",\n", f",{code}\n")


SAME_TABLE = {
    "plain": PLAIN,
    "bom": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "windows-1252 french": headed("Année,Captures (t),Relevé").encode("cp1252"),
    "spanish": headed("AÑO,CAPTURA,ÍNDICE"),
    "full-width digits": PLAIN.replace("980", "\uff19\uff18\uff10"),
    "old mac": PLAIN.replace("\n", "\r"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "thousands": PLAIN.replace("1200.5", '"1,200.5"').replace("15300", '"15,300"'),
    "thousands by points": "year;catch;survey\n1990;1.200,5;\n1991;980;2,25\n1992;15.300;1,5\n"
    "1993;0;0,75",
    "thousands by spaces": PLAIN.replace("1200", "1\xa0200").replace("15300", "15 300"),
    "spaces": missing_as("NA").replace(",", "   "),
    "title and notes": f"Catch by year, 1990-1993\n\n{PLAIN}Total,17480.5,\n\nSource: ICES, 2020\n",
    "units row": headed(f"{_HEADER}\n,t,kg/h"),
    "blanks": "\n,,,\n" + "\n,,,\n".join("," + row.replace(",", ",,") for row in PLAIN.split()),
    "row numbers": "\n".join(f"{n or ''},{row}" for n, row in enumerate(PLAIN.split())),
    "r row names": "\n".join(
        f'"{n}" ' * (n > 0) + row.replace(",", " ")
        for n, row in enumerate(missing_as("NA").split())
    ),
    "remarks": "\n".join([f"{_HEADER},Remarks", *(f"{row},checked" for row in _ROWS)]),
    "unsorted": "\n".join([_HEADER, *_ROWS[2:], *_ROWS[1::-1]]),
    "float years": with_years("{}.0".format),
    "iso dates": with_years("{}-01-01".format),
    "day first": with_years("31/12/{}".format),
    "seasons": with_years(lambda year: f"{year}/{year - 1899}"),
    "footnotes": with_years(lambda y: f"{y}/{y - 1899}" + {1992: " (p)", 1993: "*"}.get(y, "")),
    "across": "year,1990,1991,1992,1993\ncatch,1200.5,980,15300,0\nsurvey,,2.25,1.5,0.75",
    "across, backwards": "1993,1992,1991,1990,year,Remarks\n0,15300,980,1200.5,catch,checked\n"
    "0.75,1.5,2.25,,survey,checked",
    "grouped decimal years": with_years(lambda year: f'"{year + 0.25:,}"'),
    **{f"missing as {code}": missing_as(code) for code in ("NA", "-", "-1", "-999", "#N/A")},
}

ASPIC_5 = "\n".join(
    [
        'FIT ## Run type\n"A made-up tuna"\nLOGISTIC YLD SSE\n2\n0 50\n0 100\n1d-8\n3d-8 6\n1d-4 0',
        "8\n0\n3 ## Series\n1 1 1\n1\n90\n1000\n1d-3 1d-3 1d-3\n0 1 1 1 1 1\n1 500\n1 9000\n7\n2",
        '"Longline"\nCC\n1990 -1 1.0E+02\n1991 2.5d0 50',
        "'Purse seine'\nCE\n1990 10 40\n1991 0 0",
        '"Survey"\nI1\n1990 7\n1991 -9.99E+02\n',
    ]
)
ASPIC_7 = (
    'ASPIC-V7\n# A comment\n"Seven"\nFIT 102\nLOGISTIC YLD MLE\n# Years, series\n2 1\n0 30000\n'
    'MSY 1 1 1 9\nDATA\n"Fleet"\nCC\n1990 2 100 0.2\n1991 3 50 0.3\n'
)
SPICT_FLEETS = (
    '## Fleet 1 is the catch.\n##\n"time_start","time_end","fleet","obs","stdevfac"\n'
    "1990,1990.5,1,10,1\n1990.5,1991,1,20,1\n1991,1992,1,12,1\n1990,1991,2,-,1\n"
    "1991.25,1991.25,2,4,1\n1990.75,1991.75,3,7,2\n1990,1991,999,3,1\n"
)
MSETOOL = (
    "Name,Data\nName,Made-up bream\nYear,1990,1991,1992\nCatch,5,6,7\nCV Catch,0.1\n"
    "Abundance index,NA,2,1\nCV Abundance index,NA,0.2,0.3\nIndex 1,4,NA,3\nMean length,30,29,NA\n"
    "M,0.25\nVon Bertalanffy t0 parameter,-1\nMaximum age,12\nUnits,kt\nCAA 1990,1,2,3,4,5\n"
)
CMSY = "Stock,yr,ct,bt\nA,1990,NA,NA\nA,1991,5,NA\nA,1992,6,2\nB,1990,70,NA\nB,1991,80,NA\n"
CMSY_IDS = "Stock,Name,Resilience,endb.low,endb.hi\nA,Anchovy,Very low,0.1,0.4\n"
VPA = {
    "index.txt": "Made-up cod\n1\nland.txt\nn.txt\nf.txt\nm.txt\nwest.txt\n****\ntun.txt\n",
    "land.txt": "Landings (tonnes)\n1 1\n1990 1991\n1 3\n5\n100\n120\n",
    "n.txt": "Numbers\n1 13\n1990 1991\n1 3\n1\n900 500 200\n800 600\n250\n",
    "f.txt": "Fishing mortality\n1 12\n1990 1991\n1 3\n1\n.1,.2,.3\n.2,.3,.4\n",
    "m.txt": "M\n1 5\n1990 1991\n1 3\n3\n0.2\n",
    "west.txt": "Weights\n1 4\n1990 1991\n1 3\n2\n0.5 1 2\n",
    "tun.txt": "Tuning\n101\nSpring trawl\n1990 1991\n1 1 0.2 0.4\n1 2\n10 40 20 9\n2 4 6 9\n",
}


def workbook(**sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(at, 0, row)
    return buffer.getvalue()
