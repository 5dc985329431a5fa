"""Reads a grammar's `tokens/` folder. docs/tokens.md describes the files."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import msgspec

from fst.machine import Machine
from g2p_fst.archive.manifest import Clitic, LetterName, TokenSettings
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.budget import budgeted
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lineage import nearest, settings_at
from g2p_fst.grammar.lines import Line, Skip, content_lines
from g2p_fst.grammar.scope import leaves
from g2p_fst.grammar.settings_file import Number, Schema
from g2p_fst.morphology.tables import Row, table_rows
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.tokens.pattern_compiler import TOKEN, Pair, PatternCompiler
from g2p_fst.tokens.pattern_syntax import Definition, parse_definition

ABBREVIATIONS = "abbreviations.tsv"
_WHICH = ("first", "last", "each")
SCHEMA: Schema = {
    "part_stress": _WHICH,
    "letter_stress": _WHICH,
    "demoted": ("secondary", "none"),
    "unstressed": [str],
    "vowel_onset": str,
    "resyllabify": bool,
    "unlisted": Number(0, 1000),
    "text": {"ordinal_stop": bool, "before_ordinals": [str], "after_ordinals": [str], "also_words": [str]},
}


def read_token_settings(folder: Path, phones: Phones, orthography: Orthography, skip: Skip) -> TokenSettings:
    """A pronunciation with a symbol that the lexicon lacks is skipped, where that is allowed."""
    values = {}
    if nearest(folder / "settings.toml"):
        settings = settings_at(folder / "settings.toml")
        settings.check(SCHEMA)
        values = settings.values
        if values.get("vowel_onset", "") not in ("", *phones.symbols):
            raise settings.error(("vowel_onset",), "there is no such phone", "Add it to phones.txt.")

    def sounds(row: Row) -> str:
        for name in (name for name in row.cells["pronunciation"].split() if name not in (*phones.symbols[1:], "∅")):
            hint = suggestion(name, phones.symbols[1:], "Add it to phones.txt. Symbols need spaces between them.")
            skip(row.line.unknown(f"unknown symbol {name!r}", row.line.text.rfind(name) + 1, hint))
            return ""
        return " ".join(row.cells["pronunciation"].split())

    letters = {}
    for row in table_rows(folder / "letters.tsv", ("letter", "name", "pronunciation")):
        if len(row.cells["letter"]) != 1 or not row.cells["name"]:
            raise row.error("letter", "a line holds one letter and its name")
        letters[_capital(row.cells["letter"], orthography)] = LetterName(row.cells["name"], sounds(row))
    rows = table_rows(folder / "clitics.tsv", ("form", "pronunciation", "after"))
    clitics = [Clitic(row.cells["form"], own.strip("∅"), _after(row, phones)) for row in rows if (own := sounds(row))]
    abbreviations = sorted({spelling for spelling, *_ in _abbreviations(folder, orthography)})
    tables = {"letters": letters, "clitics": clitics, "abbreviations": abbreviations}
    return msgspec.convert(values | msgspec.to_builtins(tables), TokenSettings)


def token_machine(
    folder: Path, characters: str, settings: TokenSettings, orthography: Orthography
) -> tuple[Machine, str]:
    """From a token to its readings; and the vowels. `characters` are those that the later stages read."""
    definitions = [parse_definition(line) for line in content_lines(folder / "*.rules")]
    if not any(definition.name == TOKEN for definition in definitions):
        raise InputError(f"no .rules file here defines {TOKEN}", folder, hint=f'Write, say: {TOKEN} = Small+ % "-"')
    readable = [character for character in characters if unicodedata.category(character)[0] in "LM"]
    small = {orthography.lower(letter): letter for letter in settings.letters}
    built_in: dict[str, list[Pair]] = {
        "Capital": [(letter, letter, 0.0, None) for letter in readable if letter.isupper()],
        "Small": [(letter, letter, 0.0, None) for letter in readable if not letter.isupper()],
        "Letter": [(letter, f"{{{letter}}}", 0.0, None) for letter in settings.letters],
        "SmallLetter": [(letter, f"{{{capital}}}", 0.0, None) for letter, capital in small.items()],
        "Abbreviation": list(_abbreviations(folder, orthography)),
    }
    for line in (*(own.line for own in definitions), *(pair[3] for pair in built_in["Abbreviation"] if pair[3])):
        for match in (match for match in re.finditer(r"\{(\w)\}", line.text) if match[1] not in settings.letters):
            raise line.error(f"letters.tsv has no letter {match[1]!r}", match.start() + 2)
    return _compiled(definitions, built_in, characters, folder)


@budgeted
def _compiled(
    definitions: list[Definition], built_in: dict[str, list[Pair]], characters: str, folder: Path
) -> tuple[Machine, str]:
    compiler = PatternCompiler(definitions, built_in, folder)
    return compiler.machine("Abbreviation", characters), compiler.characters("Vowel")


def _capital(letter: str, orthography: Orthography) -> str:
    return capital if len(capital := orthography.upper(letter)) == 1 else letter


def _abbreviations(folder: Path, orthography: Orthography) -> Iterator[Pair]:
    for row in table_rows(folder / ABBREVIATIONS, ("token", "reading", "cost")):
        if not row.cells["reading"]:
            raise row.error("reading", "the reading is missing")
        first, *others = row.cells["token"].split()
        for opening, *rest in product(
            dict.fromkeys([first, _capital(first[0], orthography) + first[1:]]),
            *([" " + own, own] for own in others[:6]),
        ):
            yield (
                "".join([opening, *rest]) + "".join(" " + own for own in others[6:]),
                row.cells["reading"],
                row.cost(0),
                row.line,
            )


def _after(row: Row, phones: Phones) -> list[str]:
    line: Line = row.line
    if not (text := row.cells["after"]):
        return []
    pattern, _ = syntax.parse_pattern(line, " " * line.text.rfind(text) + text, "Name phones, a class or [features].")
    return sorted({symbol for leaf in leaves(phones.scope.resolve(pattern, line)) for symbol in leaf.symbols})
