"""What a column holds, guessed from its header in English, French or Spanish."""

import re

from mse_core.i18n import N_
from mse_core.tables.cells import names_ages, names_years, words

ROLES = {
    "year": N_("Year"),
    "catch": N_("Catch"),
    "area_catch": N_("The share of the catch from one area"),
    "index": N_("Index of abundance"),
    "se": N_("Standard error of an index"),
    "cv": N_("CV of an index"),
    "effort": N_("Fishing effort"),
    "mean_length": N_("Mean length of the catch"),
    "tac": N_("Past TAC"),
    "advice": N_("Past advice"),
    "reference": N_("Reference point"),
    "timing": N_("A survey's time of year"),
    "season": N_("Quarter or month"),
    "stock": N_("Name of the stock"),
    "label": N_("Name of the series, fleet or area"),
    "value": N_("Value of the named series"),
    "age": N_("Age"),
    "ignore": N_("Not used"),
}

ERROR_WORDS = (
    r"se|sd|cv|stderr|stdev|std|standard|error|erreur|ecart type|desviacion|estandar|log|sigma"
)
_CATCH = (
    r"(by)?catch\w*|landings?|discards?|yield|removals?|harvest|captur\w+|prises?|debarquements?|rejets?"
    r"|desembarques?|descargas?|descartes?|caton|fangst|fang"
)
SAMPLE_SIZE = r"(effective )?sample sizes?|n ?eff|ess|(fish|n) aged|^aged$|n ?samp\w*"
CATCH_CV = rf"cv ({_CATCH})|({_CATCH}) cv"
_NOT_WEIGHT = r"value|valeur|valor|revenue|eur|euros?|usd|numbers?|nombre|numero|percent"
_BIOMASS = r"t?biomass[ae]?|abundance|abondance|abundancia|stock size"
_INDEX = (
    rf"index|indices|indexes|indice|\w*[cl]pue\w*|pue|survey\w*|{_BIOMASS}|idx|abund"
    r"|campagne|releve|campana|crucero|rendements?|rendimiento|densit[ey]|densidad"
)
_POINT = r"(b|f|ssb|sb|tb|hr|u|er|i) ?(lim|pa|msy|trigger|mgt|cap|loss|target)"
# The first that matches wins, so that "catch per unit effort" is an index.
_MEANINGS = [
    ("reference", rf"^{_POINT}( proxy| lower| upper)?$|^msy( ?b ?(trigger|esc\w*))?$"),
    ("bound", r"\b(lower|upper|lci|uci|lcl|ucl|lwr|upr|ci)\b"),
    ("advice", r"\b(advice|advised|avis|recomendad[ao]|abc)\b"),
    ("tac", r"\b(tacs?|quota|cuota|acl|catch limit)\b"),
    ("recruits", r"\b(recruit\w*|recrue\w*|reclut\w*)\b|^(r|rec)( age \d+)?$"),
    ("fishing", r"^(f|fbar.*|hr|mean f)$|\b(fishing (mortality|pressure)|mortalite|mortalidad)\b"),
    ("other", r"\b(stdevfac\w*|dt[ce]|price|prix|precio|temp\w*|sst|cal|caa|multiplier)\b"),
    ("other", r"^(?!.*\b(per|par|por)\b).*\b(revenues?|usd|eur|euros?|gbp|dollars?|costs?)\b"),
    ("other", rf"\b({SAMPLE_SIZE})\b"),
    ("other", r"^(m|low|high|id|units?|unites?|unidad(es)?)$"),
    ("other", r"\b(comment\w*|comentarios?|notes?|notas?|remar\w+|source|fuente|flag|status)\b"),
    ("other", rf"^(cv|se|sd) ({_CATCH}|effort)$|^({_CATCH}) (cv|se|sd)$"),
    ("other", rf"^(?!.*\b(per|par|por)\b)(?=.*\b({_CATCH})\b).*\b({_NOT_WEIGHT})\b"),
    ("cv", r"\bcv\b"),
    ("se", r"\b(se|sd|logse|logsd|stderr|stdev|std|error|erreur|ecart type|desviacion)\b"),
    ("ratio", rf"\w ?{_POINT}$|\b(ratio|share|proportion|fraction|depletion|cumul\w*)\b"),
    ("ratio", r"\b(harvest|exploitation|discards?) rates?\b"),
    ("mean_length", r"\b(length|longueur|taille|talla|longitud|lmean|meanlength)\b|^ml$"),
    ("index", rf"\b({_CATCH}|kg) (per|par|por|rates?)\b|\b\w*[cl]pue|^(bt|i|obs ?i\w*)( \d+)?$"),
    ("index", r"\b(index|indice|survey)\b"),
    ("catch", rf"\b({_CATCH})\b|^(ct|c|obs ?c|total ?catch|tonnes|tons|toneladas)$"),
    ("effort", r"\b(effort|esfuerzo)\b|^obs ?e$"),
    ("estimate", r"\b(ssb|tsb|spawning output)\b|^(b \d+ plus|ref ?b)$"),
    ("biomass", rf"\b({_BIOMASS})\b|^(b|(spawn|tot|total) ?bio)$"),
    ("index", rf"\b({_INDEX})\b"),
    ("other", r"^(?!.*\b(kg|t|n|per)\b).*\b(vessels|boats|trips|days|hours|hauls|stations)\b"),
    ("other", r"^(mean|average) weight$"),
    ("season", r"^(quarter|qtr|q|trimestre|month|mois|mes|season|saison|seas|semestre|week)$"),
    ("stock", r"^(fish ?)?(stock|species|espece|especie) ?( ?(id|name|code|key|label|long))*$"),
    ("value", r"^(values?|valeurs?|valor(es)?|data|obs|observation|amount|quantity|estimate)$"),
]
_MODELLED = {"cv", "se", "mean_length", "index", "catch", "effort", "season", "stock", "value"}
_ROLE_OF = {meaning: meaning for meaning in (*_MODELLED, "year", "age")} | {"biomass": "index"}
# Words for a share of one fishery, or for the survey of one: gears, seasons and places.
_PART = re.compile(
    r"trawl\w*|\w*line[rs]?s?|\w*seine\w*|\w*nets?|pots?|traps?|dredges?|hooks?|ll|ps|bb|gn|otb|tbb"
    r"|chalut\w*|palangres?|senne|filets?|arrastre|cerco|artisanale?|artesanal|industrial|sport"
    r"|commercial|recreational|foreign|domestic|others?|fleet|gear|area|zone|div|division"
    r"|spring|summer|autumn|fall|winter|printemps|automne|primavera|otono|q|acoustic|eggs?|\w?bts"
    r"|(north|south|east|west)\w*|nord|sud|norte|sur|(in|off)shore|males?|females?"
)
_LABEL = re.compile(
    r"(series?|variable|name|nom|nombre|type|tipo|fleet|flottille|flota|gear|engin|arte|area|zone"
    r"|zona|region|country|pays|pais|survey|index|indice|quantity|qname|sector|metier|port|sex"
    r"|(sub ?)?(area|division)|category|metric|parameter|nation|state|vessel)"
    r"( ?(id|name|code|type))?"
)


def spoken(name: str) -> str:
    """A name as plain words, also where it is written in camelCase."""
    return " ".join(words(re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z])", " ", name[:200])))


def meaning_of(name: str) -> str | None:
    """A role, or why it has none: "bound", "fishing", "ratio", "estimate", "recruits", ..."""
    if names_years(name):
        return "year"
    if names_ages(name):
        return "age"
    if name.lower().startswith("se."):
        return "se"
    # What is in brackets is a unit, and speaks only where the rest says nothing.
    for text in (spoken(re.sub(r"[(\[].*", "", name[:200])), spoken(name)):
        if meaning := next((meaning for meaning, form in _MEANINGS if re.search(form, text)), None):
            return meaning
    return "index" if re.search(r"(?i)\b(kg|n|t|no|fish) ?/ ?\w", name[:200]) else None


def named_role(name: str) -> str | None:
    return _ROLE_OF.get(meaning, "ignore") if (meaning := meaning_of(name)) else None


def without_error_words(name: str) -> str:
    return " ".join(re.sub(rf"\b({ERROR_WORDS})\b", "", spoken(name)).split())


def part_words(name: str) -> list[bool]:
    """For each word of three letters or more, or known: is it a gear, a season or a place?"""
    found = [(word, bool(_PART.fullmatch(word))) for word in spoken(name).split()]
    return [is_part for word, is_part in found if is_part or (len(word) > 2 and word.isalpha())]


def names_labels(header: str) -> bool:
    return bool(_LABEL.fullmatch(spoken(header)))


def file_role(stem: str) -> str | None:
    """What a file's name says of all its columns, as in JABBA's catchX, cpueX and seX."""
    if re.match(r"(se|cv)(?![a-z])|(SE|CV)(?![A-Z])", stem):
        return stem[:2].lower()
    role = named_role(stem)
    both = re.search(_CATCH, stem.lower()) and re.search(_INDEX, stem.lower())
    return role if role in ("catch", "index", "se", "cv", "effort") and not both else None


def unit_in(header: str) -> str:
    """The "t" of "Catch (t)" or "catch_t"."""
    match = re.search(r"[(\[]([^()\[\]]{1,30})[)\]]|[ _](k?t|kg|tonnes|tons)$", header[:200])
    return (match[1] or match[2]).strip() if match else ""
