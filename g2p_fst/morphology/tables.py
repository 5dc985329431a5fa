"""Reads a grammar's `morphology/` folder. docs/morphology.md describes the files."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.lineage import settings_at
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.rule_compiler import read_rules
from g2p_fst.grammar.rule_files import named_properties, rewritten_capitals
from g2p_fst.grammar.settings_file import Number, Schema, SettingsFile
from g2p_fst.grammar.stress import properties_heeded
from g2p_fst.grammar.table_files import REMARK_HINT, TITLE_HINT, Table
from g2p_fst.morphology.features import HINT, TAGS, readings
from g2p_fst.morphology.glosses import PartOfSpeech
from g2p_fst.morphology.morphemes import (
    ENDING,
    LINK,
    MOSTLY,
    PREFIXES,
    STRESS_BEHAVIOURS,
    SUFFIX,
    USES,
    Affix,
    Stem,
    Traits,
    Word,
)

DEFAULT_COSTS = {
    "stem": 8.0,
    "affix": 3.0,
    "productivity": 0.5,
    "stress": 3.0,
    "pronunciation": 6.0,
    "evidence": 0.4,
    "lender": 11.0,
    "lending": 1.5,
    "demotion": 3.0,
    "late_stress": 2.0,
    "missing_capital": 6.0,
    "stray_capital": 4.0,
    "context": 3.0,
    "unlisted_lemma": 7.0,
}
SCHEMA: Schema = {
    "categories": [str],
    "origins": [str],
    "accent": ("leftmost", "rightmost"),
    "costs": dict.fromkeys(DEFAULT_COSTS, Number(0, 1000)),
}

STEM_FILES, LEMMA_FILES = "stems*.tsv", "lemmas*.tsv"
STEM_COLUMNS = ("form", "category", "origin", "class", "use", "cost", "lemma", "pronunciation", "ud")
AFFIX_COLUMNS = ("form", "kind", "attaches", "yields", "stress", "pronunciation", "cost", "trigger")
ENDING_COLUMNS = ("class", "ending", "features", "then", "attaches", "cost", "trigger", "ud", "after", "pronunciation")
LEMMA_COLUMNS = ("lemma", "category", "cost")
PRODUCTIVITY_COLUMNS = ("form", "kind", "types", "tokens", "hapaxes", "P", "cost")


class Row(NamedTuple):
    line: Line
    cells: dict[str, str]

    def error(self, column: str, cause: str, hint: str | None = None) -> InputError:
        before = self.line.text.split("\t")[: list(self.cells).index(column)]
        return self.line.error(cause, min(sum(map(len, before)) + len(before), len(self.line.text)) + 1, hint)

    def choice(self, column: str, choices: Collection[str], optional: bool = False) -> str:
        value = self.cells[column]
        if value not in choices and not (optional and not value):
            hint = suggestion(value, choices, f"It must be one of: {', '.join(sorted(choices)[:30])}.")
            raise self.error(column, f"unknown {column} {value!r}" if value else f"the {column} is missing", hint)
        return value

    def cost(self, default: float) -> float:
        if not (text := self.cells["cost"]):
            return default
        number = text.replace(",", ".")
        if not re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", number) or float(number) >= 1000:
            raise self.error("cost", f"a cost is a number from 0 to 999, not {text!r}", "Write, say, 2 or 1.5.")
        return float(number)

    def form(self, column: str, letters_of: Callable[[str], str]) -> str:
        text = self.cells[column]
        if not text or " " in text:
            raise self.error(column, f"the {column} is missing or has a space in it", "The empty form is ∅.")
        return "" if text == "∅" else letters_of(text)

    def pronunciations(self) -> tuple[str, ...]:
        variants = self.cells["pronunciation"].split("|")
        return tuple(" ".join(variant.split()) for variant in variants if variant.strip())

    def features(self, column: str, text: str) -> str:
        try:
            readings(text)
        except ValueError as error:
            raise self.error(column, str(error), HINT) from None
        return text

    def trigger(self) -> str:
        text = self.cells["trigger"]
        if text and not re.fullmatch(r"[A-Z][A-Za-z0-9]+", text):
            raise self.error("trigger", "a trigger is one capitalised word, such as Umlaut")
        return text


@dataclass
class Morphology:
    folder: Path
    categories: list[str]
    origins: list[str]
    inflections: set[str]
    letters_of: Callable[[str], str]
    costs: dict[str, float]
    stems: list[Stem] = field(default_factory=list)
    affixes: list[Affix] = field(default_factory=list)
    endings: list[Affix] = field(default_factory=list)
    named: frozenset[str] = frozenset()
    """The properties of morphemes that phonology.rules names."""
    archiphonemes: frozenset[str] = frozenset()
    """The capitals that the spelling rules resolve."""
    accent: str = "rightmost"
    """With rules alone: which wins, of the morphemes that claim the stress."""
    parts_of_speech: dict[str, PartOfSpeech] = field(default_factory=dict)
    contexts: dict[str, str] = field(default_factory=dict)
    rare: dict[str, float] = field(default_factory=dict)

    def underlying(self, form: str) -> str:
        """Its letters, and its archiphonemes as they are."""
        if self.archiphonemes.isdisjoint(form):
            return self.letters_of(form)
        return "".join(own if own in self.archiphonemes else self.letters_of(own) for own in form)

    def properties(self, *names: str) -> tuple[str, ...]:
        return tuple(sorted(self.named.intersection(name.lstrip("+") for name in names)))

    def traits(self, text: str, fail: Callable[[str, str | None], Exception], single: bool = False) -> Traits:
        """With `single`, the cell describes one word, and so has one category, origin and class at most."""
        sorts: tuple[Collection[str], ...] = (self.categories, self.origins, self.inflections, USES)
        found: list[set[str]] = [set() for _ in Traits._fields]
        for name in text.split():
            # A name that is both a category and a class is the category the first time, and then the class.
            fitting = [place for place, sort in enumerate(sorts) if name in sort and name not in found[place]]
            if not fitting and not name.startswith("+") and not any(name in sort for sort in found):
                hint = suggestion(name, [choice for sort in sorts for choice in sort], "See settings.toml.")
                raise fail(f"{name!r} is not a category, origin, inflection class or use", hint)
            place = 2 if single and found[0] and 2 in fitting else fitting[0] if fitting else -1
            found[place].update([name] if fitting or name.startswith("+") else [])
        if single and any(len(names) > 1 for names in found[:3]):
            raise fail("a word has one category, one origin and one class", "Write a line for each.")
        return Traits(*map(frozenset, found))


def read_morphology(
    grammar: Grammar,
    use_productivity: bool = True,
    letters_of: Callable[[str], str] | None = None,
    stems_of: Callable[[Morphology], list[Stem]] | None = None,
) -> Morphology:
    folder = grammar.folder / "morphology"
    if not folder.is_dir() and not grammar.morphology_files():
        raise InputError("the grammar has no morphology/ folder", grammar.folder)
    settings = settings_at(folder / "settings.toml")
    settings.check(SCHEMA | _lemma_schema(settings))
    costs = DEFAULT_COSTS | settings.values.get("costs", {})
    endings = list(table_rows(folder / "inflection.tsv", ENDING_COLUMNS))
    inflections = {name for row in endings for name in row.cells["class"].split()}
    categories, origins = (settings.values.get(key, []) for key in ("categories", "origins"))
    letters_of = letters_of or grammar.orthography.letters
    morphology = Morphology(folder, categories, origins, inflections, letters_of, costs)
    capitals = rewritten_capitals(read_rules(folder / "spelling.rules"))
    morphology.archiphonemes = frozenset(
        capital for capital in capitals if letters_of(capital) != letters_of(capital).upper()
    )
    morphology.accent = settings.values.get("accent", morphology.accent)
    morphology.named = named_properties(grammar) | properties_heeded(grammar.file("stress.txt"))
    morphology.parts_of_speech, morphology.contexts = _parts_of_speech(settings), _contexts(settings)
    morphology.rare = _rare_readings(settings)
    table = table_rows(folder / "productivity.tsv", PRODUCTIVITY_COLUMNS) if use_productivity else ()
    productivity = {
        (row.form("form", morphology.underlying), row.cells["kind"]): costs["productivity"] * row.cost(0)
        for row in table
    }
    for row in table_rows(folder / "affixes.tsv", AFFIX_COLUMNS):
        affix = _affix(row, morphology)
        morphology.affixes.append(affix._replace(cost=row.cost(productivity.get(affix[:2], costs["affix"]))))
    morphology.endings = [_ending(row, morphology) for row in endings]
    morphology.stems = (stems_of or read_stems)(morphology)
    return morphology


def read_stems(morphology: Morphology) -> list[Stem]:
    return _with_senses(list(_stems(morphology, morphology.costs["stem"])))


def read_lemmas(morphology: Morphology) -> dict[str, dict[str, float]]:
    lemmas: dict[str, dict[str, float]] = {}
    for row in table_rows(morphology.folder / LEMMA_FILES, LEMMA_COLUMNS):
        own = lemmas.setdefault(row.choice("category", morphology.categories), {})
        lemma, cost = row.form("lemma", morphology.letters_of), row.cost(0)
        own[lemma] = min(cost, own.get(lemma, cost))
    return lemmas


def _lemma_schema(settings: SettingsFile) -> Schema:
    """The keys of these sections are the grammar's own names."""
    categories, contexts, rare = map(settings.values.get, ("categories", "contexts", "rare"))
    part = {"upos": TAGS, "citation": str, "capital": bool, "inflected": bool}
    return {
        "lemmas": dict.fromkeys(map(str, categories) if isinstance(categories, list) else (), part),
        "contexts": dict.fromkeys(contexts if isinstance(contexts, dict) else (), str),
        "rare": dict.fromkeys(rare if isinstance(rare, dict) else (), Number(0, 1000)),
    }


def _parts_of_speech(settings: SettingsFile) -> dict[str, PartOfSpeech]:
    parts = {category: PartOfSpeech(**values) for category, values in settings.values.get("lemmas", {}).items()}
    for category, part in parts.items():
        try:
            if len(readings(part.citation)) > 1:
                raise ValueError("a citation form has one reading")
        except ValueError as error:
            raise settings.error(("lemmas", category), str(error), HINT) from None
    return parts


def _rare_readings(settings: SettingsFile) -> dict[str, float]:
    rare: dict[str, float] = settings.values.get("rare", {})
    for features in rare:
        try:
            readings(features)
        except ValueError as error:
            raise settings.error(("rare", features), str(error), HINT) from None
    return rare


def _contexts(settings: SettingsFile) -> dict[str, str]:
    contexts: dict[str, str] = settings.values.get("contexts", {})
    for name, pattern in contexts.items():
        try:
            re.compile(pattern)
        except re.error as error:
            raise settings.error(("contexts", name), f"not a regular expression: {error.msg}") from None
    return contexts


def table_rows(path: Path, columns: tuple[str, ...]) -> Iterator[Row]:
    for line in content_lines(path, Table(columns)):
        text = re.split(r"(?:  |\t)#", line.text)[0] if "#" in line.text else line.text
        cells = [cell.strip() for cell in text.rstrip().split("\t")]
        if not 2 <= len(cells) <= len(columns):
            hint = f"The columns, with one tab between them, are: {', '.join(columns)}."
            hint += f" {REMARK_HINT if len(cells) > 1 else TITLE_HINT}"
            raise line.error(f"the line has {len(cells)} column{'s' * (len(cells) > 1)}", 1, hint)
        # A dash is an empty cell, except as a form: a hyphen can link the members of a compound.
        values = [cells[0], *("" if cell == "-" else cell for cell in cells[1:])]
        yield Row(line, dict(zip(columns, values + [""] * len(columns), strict=False)))


def _traits(row: Row, column: str, morphology: Morphology, single: bool = False) -> Traits:
    names = " ".join(name for name in row.cells[column].split() if column != "yields" or "=" not in name)
    return morphology.traits(names, lambda cause, hint: row.error(column, cause, hint), single)


def _without_mostly(row: Row, *columns: str) -> tuple[Row, tuple[str, ...]]:
    """And the columns that had it."""
    tendencies = tuple(column for column in columns if row.cells[column].startswith(MOSTLY + " "))
    cells = {column: row.cells[column][len(MOSTLY) :].strip() for column in tendencies}
    return row._replace(cells=row.cells | cells), tendencies


def _affix(row: Row, morphology: Morphology) -> Affix:
    form, kind = row.form("form", morphology.underlying), row.choice("kind", (*PREFIXES, SUFFIX, LINK))
    if not form and kind in PREFIXES:
        raise row.error("form", "a prefix cannot be empty")
    yields = _traits(row, "yields", morphology, single=True)
    row, tendencies = _without_mostly(row, "stress", "pronunciation")
    return Affix(
        form,
        kind,
        _traits(row, "attaches", morphology),
        yields,
        0.0,
        row.line,
        row.choice("stress", STRESS_BEHAVIOURS, optional=True),
        row.pronunciations(),
        row.trigger(),
        min(yields.categories, default=""),
        tendencies,
        morphology.properties(*yields.categories, *yields.features),
        row.features("yields", "|".join(name for name in row.cells["yields"].split() if "=" in name)),
    )


def _ending(row: Row, morphology: Morphology) -> Affix:
    if not row.cells["class"]:
        raise row.error("class", "the class is missing")
    attaches = _traits(row, "attaches", morphology)._replace(inflections=frozenset(row.cells["class"].split()))
    yields = _traits(row, "then", morphology, single=True)
    if row.cells["then"] in morphology.inflections:
        yields = Traits(inflections=frozenset([row.cells["then"]]))
    form = row.form("ending", morphology.underlying)
    for name in (name.removeprefix("!") for name in row.cells["after"].split()):
        if name not in morphology.contexts:
            hint = suggestion(name, morphology.contexts, "Define it under [contexts] in settings.toml.")
            raise row.error("after", f"unknown context {name!r}", hint)
    ending = Affix(form, ENDING, attaches, yields, row.cost(0), row.line, "", (), row.trigger(), row.cells["features"])
    properties = morphology.properties(*re.split(r"[\s|]+", ending.gloss))
    row, tendencies = _without_mostly(row, "pronunciation")
    if not form and row.pronunciations():
        raise row.error("pronunciation", "an empty ending cannot have a pronunciation")
    return ending._replace(
        pronunciations=row.pronunciations(),
        tendencies=tendencies,
        properties=properties,
        features=row.features("ud", row.cells["ud"]),
        after=row.cells["after"],
    )


def _stems(morphology: Morphology, default_cost: float) -> Iterator[Stem]:
    @cache
    def uses(text: str) -> frozenset[str]:
        return frozenset(text.split() or USES)

    for row in table_rows(morphology.folder / STEM_FILES, STEM_COLUMNS):
        parts = tuple(row.form("form", morphology.underlying).split("+"))
        if not all(parts):
            raise row.error("form", "a stem and its parts cannot be empty")
        for use in sorted(uses(row.cells["use"]).difference(USES)):
            raise row.error("use", f"unknown use {use!r}", suggestion(use, USES, f"The uses are {', '.join(USES)}."))
        word = Word(
            row.choice("category", morphology.categories),
            row.choice("origin", morphology.origins, optional=True),
            row.choice("class", morphology.inflections, optional=True),
            uses(row.cells["use"]),
        )
        cost, features = row.cost(default_cost), row.features("ud", row.cells["ud"])
        yield Stem(parts, word, cost, row.cells["lemma"], row.pronunciations(), row.line, features=features)


def _with_senses(stems: list[Stem]) -> list[Stem]:
    senses: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for stem in stems:
        if stem.pronunciations and stem.pronunciations not in senses.setdefault(stem.parts, []):
            senses[stem.parts].append(stem.pronunciations)
    return [
        stem._replace(sense=1 + senses[stem.parts].index(stem.pronunciations))
        if stem.pronunciations and len(senses[stem.parts]) > 1
        else stem
        for stem in stems
    ]
