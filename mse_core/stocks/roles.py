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
_NOT_WEIGHT = r"value|valeur|valor|revenue|eur|euros?|usd|numbers?|nombre|numero|percent"
_INDEX = (
    r"index|indices|indexes|indice|\w*[cl]pue\w*|pue|survey\w*|biomass[ae]?|abundance|abondance"
    r"|abundancia|campagne|releve|campana|crucero|rendements?|rendimiento"
)
# The first that matches wins, so that "catch per unit effort" is an index.
_PATTERNS = [
    ("ignore", r"\b(lower|upper|lci|uci|lcl|ucl|lwr|upr|ci|stdevfac\w*|dt[ce]|tac|quota|cuota)\b"),
    ("ignore", r"\b(recruit\w*|recrue\w*|reclut\w*|price|prix|precio|temp\w*|sst|cal|caa)\b"),
    ("ignore", r"^(f|fbar.*|m|ssb|tsb|rec|low|high|id|units?|unites?|unidad(es)?)$"),
    ("ignore", r"\b(comment\w*|comentarios?|notes?|notas?|remar\w+|source|fuente|flag|status)\b"),
    ("ignore", rf"^(cv|se|sd) ({_CATCH}|effort)$|^({_CATCH}) (cv|se|sd)$"),
    ("ignore", rf"^(?!.*\b(per|par|por)\b)(?=.*\b({_CATCH})\b).*\b({_NOT_WEIGHT})\b"),
    ("cv", r"\bcv\b"),
    ("se", r"\b(se|sd|logse|logsd|stderr|stdev|std|error|erreur|ecart type|desviacion)\b"),
    ("mean_length", r"\b(length|longueur|taille|talla|longitud|lmean|meanlength)\b|^ml$"),
    ("index", rf"\b({_CATCH}|kg) (per|par|por|rates?)\b|\b\w*[cl]pue|^(bt|i|obs ?i\w*)( \d+)?$"),
    ("index", r"\b(index|indice|survey)\b"),
    ("catch", rf"\b({_CATCH})\b|^(ct|c|obs ?c|total ?catch|tonnes|tons|toneladas)$"),
    ("effort", r"\b(effort|esfuerzo)\b|^obs ?e$"),
    ("index", rf"\b({_INDEX})\b"),
    ("season", r"^(quarter|qtr|q|trimestre|month|mois|mes|season|saison|seas|semestre|week)$"),
    ("stock", r"^(stock|species|espece|especie)( ?(id|name|code|key|label))*$"),
    ("value", r"^(values?|valeurs?|valor(es)?|data|obs|observation|amount|quantity|estimate)$"),
]
_LABEL = re.compile(
    r"(series?|variable|name|nom|nombre|type|tipo|fleet|flottille|flota|gear|engin|arte|area|zone"
    r"|zona|region|country|pays|pais|survey|index|indice|quantity|qname|sector)( ?(id|name|code))?"
)


def spoken(name: str) -> str:
    """A name as plain words, also where it is written in camelCase."""
    return " ".join(words(re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z])", " ", name[:200])))


def named_role(name: str) -> str | None:
    if names_years(name):
        return "year"
    if names_ages(name):
        return "age"
    if name.lower().startswith("se."):
        return "se"
    # What is in brackets is a unit, and speaks only where the rest says nothing.
    for text in (spoken(re.sub(r"[(\[].*", "", name[:200])), spoken(name)):
        if role := next((role for role, form in _PATTERNS if re.search(form, text)), None):
            return role
    return None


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
