"""An invented stock, run by the equations of Stock Synthesis and printed as its report would be.

It shares no code with the reader. Arrays are (areas, morphs, ages). Each age has small and large
fish, so that the fish caught, killed and landed differ in weight.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from types import SimpleNamespace

import numpy as np
from scipy.optimize import minimize_scalar

FIRST, LAST, END = 1991, 2010, 2013
BENCHMARK, VIRGIN = FIRST - 3, FIRST - 2
YEARS, AGES = range(FIRST, END + 1), np.arange(9)
R0, SIGMA, SSB_CV, FLEETS, SURVEY = 5000.0, 0.5, 0.2, (1, 2), 3
NAMES = ("Trawl", "Line", "Acoustic")
SIZES = np.array([0.7, 1.3])[:, None, None]
BENCHMARK_MIX = (0.2, 1.0)


@dataclass(frozen=True)
class Invented:
    version: str = "3.30.22"
    seasons: tuple = (1.0,)
    sexes: int = 2  # -1 is one sex, of which the female share spawns.
    settlements: tuple = ((0, 0, 0.0),)  # Age, season, and years into that season.
    platoons: int = 1
    areas: int = 1
    movement: float = 0.0  # From the first area to the second, each season.
    sex_change: float = 0.0
    is_pope: bool = False
    discard_survival: float | None = None  # None if all fish are kept.
    spawning: tuple = (0, 0.0)  # Season, and years into it.
    m_trend: float = 0.0
    growth_trend: float = 0.0
    in_eggs: bool = False
    curve: tuple = (3, 0.7)  # The code, and the parameters after R0.
    msy_basis: str = "find_Fmsy_to_maximize_dead_catch"
    f_basis: str = "_abs_F;_with_F=Z-M;_for_ages_unweighted_2_5"
    wrong_fecundity: tuple = ()  # Years.

    @cached_property
    def morphs(self):
        kinds = range(max(self.sexes, 1)), range(len(self.settlements)), range(self.platoons)
        return list(product(*kinds))

    @cached_property
    def sex(self):
        return np.array([sex for sex, _settlement, _platoon in self.morphs])[:, None]

    def like(self, year):
        """Years since the first. The benchmark has the last year's biology."""
        return LAST - FIRST if year == BENCHMARK else np.clip(year - FIRST, 0, LAST - FIRST)

    def m(self, year):
        return (0.2 + 0.3 / (1 + AGES) + 0.05 * self.sex) * (1 + self.m_trend * self.like(year))

    def weight(self, year, season, into=0.0):
        size = np.array([(1 + 0.2 * p) * (1 - 0.1 * s - 0.2 * x) for x, s, p in self.morphs])
        age = AGES + sum(self.seasons[:season]) + into + 0.5
        grown = 4 * (1 - np.exp(-0.35 * age)) ** 3
        return size[:, None] * grown * (1 + self.growth_trend * self.like(year))

    def fecundity(self, year):
        weight = self.weight(year, *self.spawning)
        return np.clip((AGES - 1) / 3, 0, 1) * (300 * weight**1.2 if self.in_eggs else weight)

    def selected(self, fleet):
        return 1 / (1 + np.exp((2, 4, 1)[fleet - 1] + 0.3 * self.sex - AGES))

    def fates(self, fleet, year, season):
        """Numbers and weights caught, killed and landed, for each unit of apical F."""
        discards = fleet == 1 and self.discard_survival is not None
        kept = 1 / (1 + np.exp(6 - 2 * AGES * SIZES)) if discards else np.ones_like(SIZES)
        killed = kept + (1 - kept) * (1 - (self.discard_survival or 0))
        weight = SIZES * self.weight(year, season, self.seasons[season] / 2)
        shares = [self.selected(fleet) * share for share in (np.ones_like(kept), killed, kept)]
        return np.array([(share * w).mean(axis=0) for w in (weight, 1) for share in shares])

    def area_of(self, fleet):
        return (fleet - 1) % self.areas

    def settle(self, fish, season, age, recruits, year):
        """Add the recruits that settle now, as if they had been there since the season began."""
        for morph, (sex, settlement, _platoon) in enumerate(self.morphs):
            at_age, at_season, into = self.settlements[settlement]
            if (at_age, at_season) == (age, season):
                share = (2 * (sex == 0) if self.sex_change else 1) / len(self.morphs) / self.areas
                fish[:, morph, age] = recruits * share * np.exp(self.m(year)[morph, age] * into)

    def season(self, fish, year, season, rates):
        t, m = self.seasons[season], self.m(year)
        fates = [self.fates(fleet, year, season) for fleet in FLEETS]
        f = np.zeros_like(fish)
        for fleet, rate, fate in zip(FLEETS, rates, fates, strict=True):
            f[self.area_of(fleet)] += rate * fate[4]
        z = m - np.log(1 - f) / t if self.is_pope else m + f
        exposed = fish * (np.exp(-m * t / 2) if self.is_pope else (1 - np.exp(-z * t)) / z)
        taken = [rates[at] * fates[at] * exposed[self.area_of(n)] for at, n in enumerate(FLEETS)]
        spawners = fish * np.exp(-z * self.spawning[1])
        females = (spawners * self.fecundity(year) * (self.sex == 0)).sum(axis=(1, 2))
        males = (spawners * self.weight(year, season) * (self.sex == 1)).sum(axis=(1, 2))
        females *= 0.4 if self.sexes == -1 else 1
        ssb = females + (0.5 * males if self.sex_change else 0)
        left = fish * np.exp(-z * t)
        if self.movement:
            left[1] += self.movement * left[0]
            left[0] *= 1 - self.movement
        record = {"ssb": ssb, "females": females, "males": males, "taken": taken, "rates": rates}
        return SimpleNamespace(fish=fish, z=z, t=t, left=left, **record)

    def year(self, fish, year, rates, recruits):
        """Each season's record, and the next year's fish. `recruits` settle at ages 0 and 1."""
        seasons = []
        for season in range(len(self.seasons)):
            fish = fish.copy()
            for age in (0, 1):
                self.settle(fish, season, age, recruits[age], year)
            seasons.append(self.season(fish, year, season, rates))
            fish = seasons[-1].left
        older = np.zeros_like(fish)
        older[..., 1:] = fish[..., :-1]
        older[..., -1] += fish[..., -1]
        if self.sex_change:
            half = len(self.morphs) // 2
            older[:, half:] += self.sex_change * older[:, :half]
            older[:, :half] *= 1 - self.sex_change
        return seasons, older

    def steady(self, year, rates):
        """The seasons of a year, after R0 recruits every year for long enough."""
        fish = np.zeros((self.areas, len(self.morphs), len(AGES)))
        for _ in AGES:
            fish = self.year(fish, year, rates, (R0, R0))[1]
        for _ in range(3):  # The plus group's gap shrinks geometrically, so leap to its limit.
            later = self.year(fish, year, rates, (R0, R0))[1]
            last = self.year(later, year, rates, (R0, R0))[1]
            first, second = later - fish, last - later
            shrinks = (first * second > 1e-12) & (abs(second) < 0.95 * abs(first))
            fish = last + np.divide(second**2, first - second, out=0 * fish, where=shrinks)
        return self.year(fish, year, rates, (R0, R0))[0]

    def ssb(self, seasons):
        return seasons[self.spawning[0]].ssb.sum()

    def expected(self, depletion, unfished):
        code, a, *rest = self.curve
        if code == 2:
            return R0 * depletion * np.exp(a * (1 - depletion))
        if code == 7:
            return R0 * depletion * np.exp(a * np.log(unfished / R0) * (1 - depletion ** rest[0]))
        return R0 * 4 * a * depletion / (1 - a + (5 * a - 1) * depletion)

    @cached_property
    def virgin(self):
        return self.steady(VIRGIN, (0, 0))

    @cached_property
    def points(self):
        """At the benchmark, by Beverton-Holt."""
        k, h = self.ssb(self.steady(BENCHMARK, (0, 0))), min(self.curve[1], 1)

        def at(level):
            seasons = self.steady(BENCHMARK, self.rates(level * np.array(BENCHMARK_MIX)))
            spr = self.ssb(seasons) / k
            recruits = (4 * h * spr - 1 + h) / (5 * h - 1) / spr
            catch = recruits * sum(t[1].sum() for season in seasons for t in season.taken)
            return {"k": k, "bmsy": recruits * spr * k, "msy": catch, "spr_msy": spr}

        bounds = (0.05, 0.8 if self.is_pope else 2)
        return at(
            minimize_scalar(lambda f: -at(f)["msy"], bounds=bounds, options={"xatol": 2e-3}).x
        )

    def rates(self, yearly):
        return np.array(yearly) / (len(self.seasons) if self.is_pope else 1)

    @cached_property
    def run(self):
        """By year: its seasons, the curve's recruits and the deviation."""
        rng, unfished = np.random.default_rng(3), self.ssb(self.virgin)
        fish, parents, run = self.virgin[0].fish.copy(), unfished, {}
        for morph, (_sex, settlement, _platoon) in enumerate(self.morphs):
            fish[:, morph, : self.settlements[settlement][0] + 1] = 0
        born = R0
        for year in YEARS:
            deviation = rng.normal(0, SIGMA) * (year < LAST - 1)
            expected = self.expected(parents / unfished, unfished)  # A year late, for simplicity.
            classes = [expected * np.exp(deviation - SIGMA**2 / 2 * (year < LAST - 1)), born]
            rates = self.rates([0.02 * min(year - FIRST, 12), 0.1 + 0.05 * np.sin(year)])
            seasons, fish = self.year(fish, year, rates, classes)
            run[year] = SimpleNamespace(seasons=seasons, expected=expected, recruits=classes[0])
            parents, born = self.ssb(seasons), classes[0]
        return run

    def yearly(self, kind, years=range(FIRST, LAST + 1)):
        """The truth: "ssb", or by fleet the "dead" or "landed" tonnes."""
        if kind == "ssb":
            return np.array([self.ssb(self.run[year].seasons) for year in years])
        taken = np.array([[season.taken for season in self.run[year].seasons] for year in years])
        return taken[:, :, :, {"dead": 1, "landed": 2}[kind]].sum(axis=(1, 3, 4))

    def surveyed(self, year):
        first, half = self.run[year].seasons[0], self.seasons[0] / 2
        fish = (first.fish * np.exp(-first.z * half))[self.area_of(SURVEY)]
        return 0.01 * (fish * self.fates(SURVEY, year, 0)[0]).sum()

    def report(self, without=()):
        sections = {name: rows(self) for name, rows in SECTIONS.items() if name not in without}
        is_old = self.version.startswith("3.24")
        lines = [f"#V{self.version};_safe;_Stock_Synthesis_by_the_tests", "", "StartTime: noon", ""]
        lines += ["Convergence_Level: 1e-05 is_final_gradient", ""]
        lines += [f"{'X' if is_old else 'Y'} {name}" for name in SECTIONS]
        for name, rows in sections.items():
            title, *rest = map(_line, rows)
            lines += ["", f"{name} {title}", *rest]
        text = "\n".join(lines) + "\n\n"
        for new, old in EARLY_NAMES.items() if is_old else ():
            text = text.replace(new, old)
        return text.encode()


EARLY_NAMES = {
    " Sex ": " Gender ",
    "Factor Fleet Yr": "factor fleet year",
    "SSB_1": "SPB_1",
    "SSB_2": "SPB_2",
    "SSB_Virgin": "SPB_Virgin",
    "Dead_Catch_": "TotYield_",
    "Type ": "",
    "XX dead ": "XX ",
    "endyr \nin_endyr_with": "endyr_with",
}


def _line(cells):
    flat = [cells] if isinstance(cells, str) else [x for cell in cells for x in np.ravel(cell)]
    return " ".join(x if isinstance(x, str) else f"{x:.6g}" for x in flat)


def _era(year):
    return "VIRG" if year == VIRGIN else "TIME" if year <= LAST else "FORE"


def _seasons(stock, with_virgin=False):
    years = {VIRGIN: stock.virgin} if with_virgin else {}
    years |= {year: ran.seasons for year, ran in stock.run.items()}
    return [(year, at, one) for year, seasons in years.items() for at, one in enumerate(seasons)]


def _morphs(stock):
    """Each one's row, and its Bio_Pattern, Sex, BirthSeas, Settlement, Platoon and Morph."""
    return [
        (
            at,
            [1, sex + 1, stock.settlements[settlement][1] + 1, settlement + 1, platoon + 1, at + 1],
        )
        for at, (sex, settlement, platoon) in enumerate(stock.morphs)
    ]


def _definitions(stock):
    yield from ["", ["Season_Durations:", stock.seasons]]
    areas = [stock.area_of(fleet) + 1 for fleet in (*FLEETS, SURVEY)]
    if stock.version.startswith("3.24"):
        yield from [["fleet_names:", NAMES], ["fleet_area:", areas]]
        yield "Survey_units(0=num;1=bio;2=F): 1 1 1"
        return
    if stock.version >= "3.30.12":
        label = "spawntiming as frac. of year:" if stock.version >= "3.30.24" else ""
        yield [label or "Spawn_timing_in_season:", stock.spawning[1]]
    yield "Fleet fleet_type timing area catch_units catch_mult survey_units survey_error Fleet_name"
    for at, name in enumerate(NAMES):
        yield [at + 1, 3 if at + 1 == SURVEY else 1, -1, areas[at], 1, 0, 1, 0, name]


def _parameters(stock):
    values = {"Eggs/kg_inter_Fem": 1, "Eggs/kg_slope_wt_Fem": 0}
    values = {"Eggs_scalar_Fem": 300, "Eggs_exp_wt_Fem": 1.2} if stock.in_eggs else values
    values |= {"FracFemale_GP_1": 0.4 if stock.sexes == -1 else 0.5, "SR_LN(R0)": np.log(R0)}
    values |= {f"SR_shape_{at}": value for at, value in enumerate(stock.curve[1:])}
    values |= {"SR_sigmaR": SIGMA, "SR_regime": 0}
    yield from ["", "Num Label Value Active_Cnt Phase"]
    yield from ([at, label, value, "_ -1"] for at, (label, value) in enumerate(values.items(), 1))


def _derived(stock):
    basis = "F_std_report_basis:" if stock.version >= "3.30.24" else "F_report_basis:"
    yield from ["", [basis, stock.f_basis], "Label Value StdDev"]
    yield from [["SSB_Virgin", stock.ssb(stock.virgin), 0], ["Recr_Virgin", R0, 0]]
    for year, ssb in zip(YEARS, stock.yearly("ssb", YEARS), strict=True):
        yield [f"SSB_{year}", ssb, SSB_CV * ssb]
    labels = {"k": "SSB_unfished", "bmsy": "SSB_MSY", "msy": "Dead_Catch_MSY", "spr_msy": "SPR_MSY"}
    if stock.msy_basis:
        yield from ([label, stock.points[name], 0] for name, label in labels.items())
        yield from [["Recr_unfished", R0, 0], "annF_MSY 7 0"]


def _series(stock):
    rate = "Hrate" if stock.is_pope else "F"
    kinds = [f"{fate}({unit})" for unit in "BN" for fate in ("sel", "dead", "retain")]
    by_fleet = [f"{kind}:_{fleet}" for fleet in FLEETS for kind in [*kinds, "obs_cat", rate]]
    yield "Pope's_approx" if stock.is_pope else "Continuous_F"
    males = ["MaleSpawnBio_GP:1"] * bool(stock.sex_change)
    yield ["Area Yr Era Seas SpawnBio SpawnBio_GP:1", *males, by_fleet]
    for area, (year, at, season) in product(range(stock.areas), _seasons(stock, True)):
        ssb = [season.ssb[area], season.females[area], season.males[area]][: 2 + len(males)]
        row = [area + 1, year, _era(year), at + 1]
        row += ssb if at == stock.spawning[0] else ["_"] * len(ssb)
        for fleet, taken, rate in zip(FLEETS, season.taken, season.rates, strict=True):
            sums = taken.sum(axis=(1, 2))
            given = sums[2 if fleet == 1 else 5] if year <= LAST else "_"  # Tonnes, and fish.
            row += [sums, given, rate] if area == stock.area_of(fleet) else [0] * 8
        yield row


def _recruitment(stock):
    code = stock.curve[0]
    yield from (
        ["", f"{code} # SR_Function"] if stock.version >= "3.30.24" else [f"Function: {code}"]
    )
    yield "Yr SpawnBio exp_recr with_regime pred_recr biasadjuster era"
    for year, ran in stock.run.items():
        adjusted, era = 0.9 * (FIRST + 2 < year < LAST - 1), "Main" if year <= LAST else "Fore"
        yield [year, stock.ssb(ran.seasons), [ran.expected] * 2, ran.recruits, adjusted, era]


def _indices(stock):
    yield from ["", "Fleet Fleet_name Yr Seas Time Obs Use"]
    for year in range(FIRST + 5, LAST + 1):
        time, use = year + stock.seasons[0] / 2, -1 if year == 2000 else 1
        yield [SURVEY, NAMES[-1], year, 1, f"{time:.3f}", stock.surveyed(year), use]


def _selectivity(stock):
    yield from ["", "Asel_is_age_selectivity_alone", ["Factor Fleet Yr Seas Sex Morph Label", AGES]]
    years = [BENCHMARK, *YEARS[: LAST - FIRST + 2]]  # The later ones are to be carried forward.
    for year, at, (morph, keys) in product(years, range(len(stock.seasons)), _morphs(stock)):
        place = [year, at + 1, keys[1], keys[-1], "label"]
        if at == stock.spawning[0] and (keys[1] == 1 or stock.sex_change):
            error = 1.05 if year in stock.wrong_fecundity else 1
            yield ["Fecund NA", *place, error * stock.fecundity(year)[morph]]
        for fleet in (*FLEETS, SURVEY):
            fates = stock.fates(fleet, year, at)[:, morph]
            if fleet == SURVEY and stock.version.startswith("3.24"):
                yield ["Asel", fleet, year, 1, keys[1], 1, "label", fates[3]]
                continue
            yield from [
                ["Asel2", fleet, *place, fates[3]],
                ["bodywt", fleet, *place, fates[0] / fates[3]],
            ]
            if fleet != SURVEY and year == BENCHMARK and not stock.version.startswith("3.24"):
                yield ["F", fleet, *place, stock.rates(BENCHMARK_MIX)[fleet - 1] * fates[3]]
            if fleet != SURVEY and year == LAST + 1:
                factors = "sel*wt", "dead*wt", "sel*ret*wt", "sel_nums", "dead_nums", "sel*ret_nums"
                yield from ([factors[n], fleet, *place, values] for n, values in enumerate(fates))


_GROUP = "Area Bio_Pattern Sex BirthSeas Settlement Platoon Morph Yr Seas Time Beg/Mid Era"


def _numbers(stock):
    yield from ["", [_GROUP, AGES]]
    for area, (morph, keys) in product(range(stock.areas), _morphs(stock)):
        for year, at, season in _seasons(stock, True):
            for point, share in (("B", 0), ("M", 0.5)):
                fish = (season.fish * np.exp(-season.z * season.t * share))[area, morph]
                yield [area + 1, keys, year, at + 1, year, point, _era(year), fish]


def _catches(stock):
    yield from ["", ["Area Fleet Sex XX XX Type Morph Yr Seas XX Era", AGES]]
    for fleet, (morph, keys), (year, at, season) in product(
        FLEETS, _morphs(stock), _seasons(stock)
    ):
        dead = season.taken[fleet - 1][4, morph] * (year <= LAST or not stock.is_pope)
        first = [stock.area_of(fleet) + 1, fleet, keys[1], "XX XX dead", keys[-1]]
        yield [*first, year, at + 1, "XX", _era(year), dead]


def _mortality(stock):
    seasons, bases = range(1, len(stock.seasons) + 1), _morphs(stock)[:: stock.platoons]
    if stock.version < "3.30.20":
        yield from ["Method:_0", ["Bio_Pattern Sex Settlement Seas", AGES]]
        for (morph, keys), season in product(bases, seasons):
            yield [1, keys[1], keys[3], season, stock.m(FIRST)[morph]]
        return
    yield from ["", "Method: 0", [_GROUP, AGES]]
    for (morph, keys), year, season in product(bases, [BENCHMARK, *YEARS], seasons):
        era = "BENCH TIME" if year == BENCHMARK else _era(year)  # As some versions print it.
        yield [1, keys, year, season, year, "B", era, stock.m(year)[morph]]


def _biology(stock):
    yield from [
        "",
        "in_endyr_with_CV=f(LAA)",
        "Seas Morph Sex int_Age M Wt_Beg SelWt:_3 Len_Mat Age_Mat",
    ]
    for at, (morph, keys), age in product(range(len(stock.seasons)), _morphs(stock), AGES):
        weights = (stock.weight(LAST, at, into) for into in (0, stock.seasons[at] / 2))
        values = [each[morph, age] for each in (stock.m(LAST), *weights)]
        yield [at + 1, keys[-1], keys[1], age, values, 1, np.clip((age - 1) / 3, 0, 1)]


def _weights(stock):
    yield from ["", ["Morph Yr Seas", AGES]]
    for (morph, keys), (year, at, _season) in product(_morphs(stock), _seasons(stock)):
        yield [keys[-1], year, at + 1, stock.weight(year, at)[morph]]


SECTIONS = {
    "DEFINITIONS": _definitions,
    "PARAMETERS": _parameters,
    "DERIVED_QUANTITIES": _derived,
    "TIME_SERIES": _series,
    "Kobe_Plot": lambda stock: ["", f"MSY_basis:_{stock.msy_basis}"],
    "SPAWN_RECRUIT": _recruitment,
    "INDEX_2": _indices,
    "AGE_SELEX": _selectivity,
    "NUMBERS_AT_AGE": _numbers,
    "CATCH_AT_AGE": _catches,
    "Natural_Mortality": _mortality,
    "Biology_at_age_in_endyr": _biology,
    "MEAN_BODY_WT(Begin)": _weights,
}
