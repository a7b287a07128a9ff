"""Tables by age: one quantity by year and age, or several quantities by age alone."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.importing.formats import taf
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.guessing import glanced
from mse_core.stocks.roles import SAMPLE_SIZE, named_role, spoken
from mse_core.tables.cells import is_missing, is_plus_group, names_ages, names_years, whole
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, quoted, shown
from mse_core.tables.text import Sheet
from mse_core.tables.values import decimal_mark, numbers, times

# Each quantity's label, and the names that it goes by. The first that matches wins.
_QUANTITIES = {
    "f_before_spawning": (N_("Share of F before spawning"), r"fprop|^pf$|harvest spwn"),
    "m_before_spawning": (N_("Share of M before spawning"), r"mprop|^pm$|m spwn"),
    "landed_fraction": (
        N_("Share of the catch that is landed"),
        r"^lf$|land ?frac\w*|(landed|landings?) (frac\w*|share|proportion)",
    ),
    "landings_weight": (N_("Weight in the landings"), r"^lw$|^landings? (weights?|wt)"),
    "discards_weight": (N_("Weight in the discards"), r"^dw$|^discards? (weights?|wt)"),
    "discards_numbers": (N_("Numbers discarded"), r"^discards? (numbers?|n)$"),
    "catch_weight": (
        N_("Weight in the catch"),
        r"weca|^cw$|catch (weights?|wt)|(poids|pesos?).* captur\w+",
    ),
    "stock_weight": (N_("Weight in the stock"), r"west|^sw$|weights?|wt|waa|poids|pesos?"),
    "maturity": (N_("Maturity"), r"mat|matprop|^mo$|maturit\w+|mature|madurez"),
    "m": (N_("Natural mortality"), r"m|natmor|^nm$|natural|naturelle"),
    "survey": (N_("Survey numbers"), r"survey|index|indice|tuning|campagne|campana"),
    "catch_numbers": (N_("Numbers in the catch"), r"canum|caa|^cn$|catch|captur\w+"),
    "f": (N_("Fishing mortality"), r"f|faa|harvest|fishing|peche|pesca"),
    "numbers": (N_("Numbers in the stock"), r"n|naa|numbers?|effectifs?|numeros?|abundance"),
}
_LABELS = {name: label for name, (label, _form) in _QUANTITIES.items()} | {
    "total_catch_numbers": N_("Numbers landed and discarded"),
    "total_catch_weight": N_("Weight of fish landed and discarded"),
}
# What a table of catches or of a survey may say of each year, beside its ages.
_BESIDE = {"aged": f"n|{SAMPLE_SIZE}", "cv": "cv", "effort": "effort|esfuerzo"}
_AGE = re.compile(r"(?:age|âge|edad|[ax])?[ _.]?(\d{1,3})(?:[.,]0+)? ?(?:\+|plus|gp)?", re.I)


def named_quantity(name: str) -> str | None:
    text = spoken(name)
    return next(
        (q for q, (_l, form) in _QUANTITIES.items() if re.search(rf"\b({form})\b", text)), None
    )


def quantity_label(name: str) -> str:
    return _(_LABELS.get(name, "")) or name


def could_be(quantity: str | None, values: Array) -> bool:
    """Whether a table of years by ages has values that the quantity can take."""
    found = values[np.isfinite(values)]
    if not len(found) or quantity is None:
        return True
    if quantity in ("f", "m"):
        return bool(np.median(found) < 5)
    if quantity in ("maturity", "f_before_spawning", "m_before_spawning", "landed_fraction"):
        return bool(found.max() <= 100)  # It may be in percent, which the stock's check points out.
    if quantity.startswith("discards"):  # Few old fish are discarded, or weighed.
        return True
    if quantity.endswith("weight"):
        by_age = pd.DataFrame(values).where(values > 0).median().dropna().to_numpy()
        return len(by_age) < 3 or bool(by_age[-1] >= by_age[0] and by_age[1] >= by_age[0] * 0.9)
    return bool(found.max() > 2) or "numbers" not in quantity


def ask_quantity(file: str, guess: str | None, report: Report, values: Array) -> str | None:
    """A guess that the values rule out is not assumed."""
    choices = {name: _(label) for name, label in _LABELS.items()} | {"ignore": _("Not used")}
    text = _("{file} is a table by age. What does it hold?").format(file=file)
    is_refuted = guess not in (None, "numbers", "catch_numbers") and not could_be(guess, values)
    likely = (
        "survey"
        if guess is None and could_be("numbers", values) and not could_be("stock_weight", values)
        else None
    )
    if quantity := report.ask(
        f"table:{file}", text, choices, None if is_refuted else guess, likely
    ):
        report.note(file, _("Read as: {what}."), what=choices[quantity])
    return None if quantity == "ignore" else quantity


def keep(file: str, quantity: str, table: pd.DataFrame, contents: Contents, report: Report) -> None:
    if quantity in contents.at_age:
        text = _('Another file also holds "{quantity}". Leave one out, or say what each holds.')
        report.problem(file, text, quantity=quantity_label(quantity))
    contents.at_age[quantity] = table.sort_index().sort_index(axis="columns")


def ages_in(cells: Sequence[str]) -> list[int | None]:
    """None for a cell that is no age."""
    ages = [int(m[1]) if (m := _AGE.fullmatch(cell)) else whole(cell) for cell in cells]
    ages = [age if age is not None and 0 <= age < 1000 else None for age in ages]
    oldest = max((age for age in ages if age is not None), default=-1)
    return [oldest + 1 if is_plus_group(c) else age for c, age in zip(cells, ages, strict=True)]


def is_by_age(columns: list[Column]) -> bool:
    ages = sum(age is not None for age in ages_in([column.header for column in columns]))
    if ages >= 2 and ages >= sum(not _beside(column) for column in columns) - 2:
        return not any(named_role(column.header) == "catch" for column in columns)
    return any(names_ages(column.header) for column in columns)


def read_by_age(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    age = next((column for column in columns if names_ages(column.header)), None)
    year = next(
        (column for column in columns if names_years(column.header)), None if age else columns[0]
    )
    others = [column for column in columns if column is not age and column is not year]
    headed = list(zip(ages_in([column.header for column in others]), others, strict=True))
    limits.check(_("Ages"), len({header for header, _column in headed} - {None}), limits.AGES)
    if (index := keyed_rows(year, age, report)) is None:
        return
    labels = age.cells if age else [column.header for at, column in headed if at is not None]
    has_plus = any("+" in label or "plus" in label.lower() for label in labels)
    contents.plus_groups |= {sheet.stem} if has_plus else set()
    mark = decimal_mark(others, sheet.delimiter, report)
    unused = []
    named = taf.quantity_in(sheet.stem, contents) or named_quantity(sheet.stem)
    if age:
        for column in others:
            quantity = named_quantity(column.header)
            if year and named == "survey":
                quantity = "survey" if quantity in ("numbers", "survey") else None
            if year and len(others) == 1:
                table = pd.Series(glanced(column.cells, mark), index).unstack()
                quantity = ask_quantity(sheet.name, quantity or named, report, table.to_numpy())
            if not year and (owner := re.fullmatch(r"(?i)selectivity[ _.](.+)", column.header)):
                quantity = f"selectivity_{owner[1].lower()}"
            if quantity is None:
                unused.append(column)
            elif year:
                table = pd.Series(amounts(column, mark, report), index).unstack()
                _keep_or_survey(sheet, quantity, table, contents, report)
            else:
                contents.by_age[quantity] = pd.Series(
                    amounts(column, mark, report), index
                ).sort_index()
                text = _('"{name}" was read as: {what}.')
                what = shown(quantity_label(quantity))
                report.note(sheet.name, text, name=shown(column.header), what=what)
    elif quantity := ask_quantity(sheet.name, named, report, _glance(headed, mark)):
        unused = [column for header, column in headed if header is None]
        quantities = {at: amounts(column, mark, report) for at, column in headed if at is not None}
        for column in unused:
            if re.match(r"(?i)(age|âge|edad)?\W*\d", column.header):
                text = _('"{name}" is not an age. Write a whole number, such as 7 or 7+.')
                report.problem(sheet.name, text, name=shown(column.header))
        if len(quantities) + len(unused) < len(others):
            raise InputError(_("An age comes twice. Remove or correct one."))
        _keep_or_survey(sheet, quantity, pd.DataFrame(quantities, index), contents, report)
        if quantity in ("survey", "catch_numbers"):
            facts = {fact: column for column in unused if (fact := _beside(column))}
            contents.beside[sheet.stem if quantity == "survey" else quantity] = {
                fact: pd.Series(glanced(column.cells, mark), index)
                for fact, column in facts.items()
            }
            unused = [column for column in unused if not _beside(column)]
            if names := quoted(column.name for column in facts.values()):
                report.note(sheet.name, _("Only a fit by age uses {names}."), names=names)
    if unused:
        names = shown(", ".join(f'"{column.name}"' for column in unused), 400)
        report.note(sheet.name, _("Not used: {names}."), names=names)


def keyed_rows(year: Column | None, age: Column | None, report: Report) -> pd.Index | None:
    """Each row's year, age or both. None where one is missing, or comes twice."""
    keys: dict[str, list[int | None]] = {}
    if year:
        keys["year"] = [when.year if when else None for when in times(year, report)]
    if age:
        keys["age"] = ages_in(age.cells)
        limits.check(_("Ages"), len({*keys["age"]} - {None}), limits.AGES)
    if not _has_sound_keys(keys, {"year": year, "age": age}, report):
        return None
    both = [*keys.values()]
    return pd.MultiIndex.from_arrays(both) if year and age else pd.Index(both[0])


def _beside(column: Column) -> str | None:
    text = spoken(column.header)
    return next((fact for fact, form in _BESIDE.items() if re.fullmatch(form, text)), None)


def _glance(headed: list[tuple[int | None, Column]], mark: str) -> Array:
    by_age = {age: glanced(column.cells, mark) for age, column in headed if age is not None}
    return np.array([by_age[age] for age in sorted(by_age)]).T


def _keep_or_survey(
    sheet: Sheet, quantity: str, table: pd.DataFrame, contents: Contents, report: Report
) -> None:
    if quantity == "survey":
        contents.surveys[sheet.stem] = table.sort_index().sort_index(axis="columns")
    else:
        keep(sheet.name, quantity, table, contents, report)


def _has_sound_keys(
    keys: dict[str, list[int | None]], columns: dict[str, Column | None], report: Report
) -> bool:
    seen: set[tuple[int | None, ...]] = set()
    sound = True
    for at, key in enumerate(zip(*keys.values(), strict=True)):
        for name, part in zip(keys, key, strict=True):
            column = columns[name]
            if column and part is None and (name == "age" or is_missing(column.cells[at])):
                text = _('"{cell}" is not a year or an age.')
                report.problem(column.place(at), text, cell=shown(column.cells[at]))
        if column and None not in key and key in seen:
            report.problem(column.place(at), _("This comes twice. Remove or correct one."))
        sound = sound and None not in key and key not in seen
        seen.add(key)
    return sound


def amounts(column: Column, mark: str, report: Report) -> Array:
    values = numbers(column, mark, report)
    for at in np.flatnonzero(values < 0).tolist():
        report.problem(column.place(at), _("{value} is negative."), value=column.cells[at])
    return values
