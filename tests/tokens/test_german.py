"""What the German token grammar reads, without the machines that pronounce it."""

import random
import re
import string
from pathlib import Path

import pytest
from num2words import num2words

from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import LetterName, Manifest, TokenSettings
from g2p_fst.decoding.tokens import Tokens
from g2p_fst.symbols.characters import Alphabet
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.tokens.folder import token_machine

FOLDER = Path(__file__).parents[2] / "grammars" / "de" / "tokens"
CAPITALS = string.ascii_uppercase + "ÄÖÜ"


@pytest.fixture(scope="module")
def read():
    """Each token's cheapest readings, as they would be written."""
    settings = TokenSettings(letters={letter: LetterName(letter, "") for letter in CAPITALS})
    machine, _ = token_machine(FOLDER, CAPITALS + CAPITALS.lower() + "ß", settings, Orthography())
    tokens = Tokens(Archive(Manifest(tokens=settings), {"tokens": machine}), Alphabet(machine))
    return lambda written: [[re.sub("[+ˈ]", "", way.text) for way in ways] for ways in tokens.wordings(written, 1)]


def random_numbers(most_digits):
    """Of every length, and with many zeros and ones, where the irregular forms are."""
    chance = random.Random(1)
    rows = (chance.choices("00001110123456789", k=chance.randint(1, most_digits)) for _ in range(300))
    return [int("".join(row)) for row in rows] + [chance.randrange(10**most_digits) for _ in range(200)]


def lacking(readings, expected, first):
    return [own for own, ways in zip(expected, readings, strict=True) if own not in ways[:first]]


@pytest.mark.parametrize("separator", ["", "."])
@pytest.mark.parametrize("most_digits", [9, 12])
def test_cardinals_agree_with_num2words(read, most_digits, separator):
    numbers = [*random_numbers(most_digits), 10**12]
    readings = read([f"{number:,}".replace(",", separator) for number in numbers])
    assert lacking(readings, [num2words(number, lang="de") for number in numbers], 8) == []


def test_ordinals_agree_with_num2words(read):
    numbers = range(1, 1000)
    readings = read([f"{number}." for number in numbers])
    assert lacking(readings, [num2words(number, lang="de", to="ordinal") for number in numbers], 8) == []


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("101000", "einhunderteintausend"),
        ("201.000.001", "zweihunderteine Millionen eins"),
        ("1990ern", "neunzehnhundertneunzigern"),
        ("3,14", "drei Komma eins vier"),
        ("007", "null null sieben"),
        ("24.12.1999", "vierundzwanzigster Dezember neunzehnhundertneunundneunzig"),
        ("3. Mai", "dritter Mai"),
        ("9:05-17:30 Uhr", "neun Uhr fünf bis siebzehn Uhr dreißig"),
        ("10-20 %", "zehn bis zwanzig Prozent"),
        ("-5 °C", "minus fünf Grad Celsius"),
        ("20,52 €", "zwanzig Euro zweiundfünfzig"),
        ("130,00 EUR", "einhundertdreißig Euro"),
        ("1 h", "eine Stunde"),
        ("2 h", "zwei Stunden"),
        ("1-fach", "einfach"),
        ("XIV.", "vierzehnte"),
        ("H2O", "{H} zwei {O}"),
        ("Lehrer*innen", "Lehrer=innen"),
        ("i. d. R.", "in der Regel"),
    ],
)
def test_first_reading(read, token, expected):
    assert read([token])[0][0] == expected


def test_an_acronym_is_both_spelled_and_read_as_a_word(read):
    nato, dsgvo = read(["NATO", "DSGVO"])
    assert {"NATO", "{N}{A}{T}{O}"} <= set(nato)
    assert {"DSGVO", "{D}{S}{G}{V}{O}"} <= set(dsgvo)
