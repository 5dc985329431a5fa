"""The English, French and Spanish `tokens` machines by themselves, against num2words and worked examples."""

import random
import re
import string
from functools import cache
from pathlib import Path

import pytest
from num2words import num2words

from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import LetterName, Manifest, TokenSettings
from g2p_fst.decoding.tokens import Tokens
from g2p_fst.symbols.characters import Alphabet
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.tokens.folder import token_machine

GRAMMARS = Path(__file__).parents[2] / "grammars"
FIRST_FEW = 4


@cache
def tokens_of(language):
    settings = TokenSettings(letters={letter: LetterName(letter, "") for letter in string.ascii_uppercase})
    machine, _ = token_machine(GRAMMARS / language / "tokens", string.ascii_letters, settings, Orthography())
    return Tokens(Archive(Manifest(tokens=settings), {"tokens": machine}), Alphabet(machine))


def readings(language, tokens):
    found = tokens_of(language).wordings(tokens, FIRST_FEW)
    return [[" ".join(wording.text.split()) for wording in own[:FIRST_FEW]] for own in found]


def numbers(digits):
    """Of every length, and some with many zeros and ones, where the irregular forms are."""
    rng = random.Random(digits)
    pools = [string.digits, "0001", "00121"]
    return [int("".join(rng.choices(rng.choice(pools), k=rng.randint(1, digits)))) for _ in range(1000)]


def missed(language, expected):
    found = readings(language, list(expected))
    pairs = zip(expected.items(), found, strict=True)
    return {token: (right, own) for (token, right), own in pairs if right.replace(",", "") not in own}


@pytest.mark.parametrize("language", ["en", "es"])
def test_cardinals_below_a_billion(language):
    rng = random.Random(0)
    sample = [*range(1200), *numbers(9), *(rng.randrange(10**9) for _ in range(1000))]
    assert not missed(language, {str(n): num2words(n, lang=language) for n in sample})


@pytest.mark.parametrize(("language", "separator"), [("en", ","), ("es", "."), ("es", " ")])
def test_cardinals_with_separators_to_a_trillion(language, separator):
    sample = [*numbers(12), 10**9, 10**12]
    found = readings(language, [f"{n:,}".replace(",", separator) for n in sample])
    for n, own in zip(sample, found, strict=True):
        # num2words does not shorten uno before mil and millones, as standard Spanish does.
        expected = num2words(n, lang=language).replace("veintiuno mil", "veintiún mil").replace("uno mil", "un mil")
        assert own[0] == expected.replace(",", "")


def test_english_ordinals():
    sample = [n for n in [*range(130), *numbers(9)] if n]
    assert not missed("en", {num2words(n, to="ordinal_num"): num2words(n, to="ordinal") for n in sample})


@pytest.mark.parametrize(("ending", "kind", "digits"), [("", "cardinal", 12), ("e", "ordinal", 6)])
def test_french_numbers_come_first(ending, kind, digits):
    sample = [n for n in [*range(1200), *numbers(digits)] if n > 1 or not ending]
    for n, (first, *_) in zip(sample, readings("fr", [f"{n}{ending}" for n in sample]), strict=True):
        # num2words leaves the plural s inside an ordinal.
        expected = re.sub("(?<=cent|ingt)s(?=ième)", "", num2words(n, lang="fr", to=kind))
        assert re.split("[-= ]+", first) == re.split("[- ]", expected)


def test_english_years_come_first():
    years = range(1100, 2100)
    for year, (first, *_) in zip(years, readings("en", list(map(str, years))), strict=True):
        assert re.split("[- ]", first) == re.split("[- ]", num2words(year, to="year").replace(" and", ""))


@pytest.mark.parametrize(
    ("language", "token", "expected"),
    [
        ("en", "$5.50", "five dollars and fifty cents"),
        ("en", "$3bn", "three billion dollars"),
        ("en", "£1", "one pound"),
        ("en", "-0.25%", "minus zero point two five percent"),
        ("en", "'80s", "eighties"),
        ("en", "03/15/2001", "March fifteenth two thousand one"),
        ("en", "9:05pm", "nine oh five {P}{M}"),
        ("en", "10-15km", "ten to fifteen kilometers"),
        ("en", "2/3", "two thirds"),
        ("en", "555-0123", "five five five zero one two three"),
        ("en", "XIV", "fourteen"),
        ("en", "B12", "{B} twelve"),
        ("en", "4gamer", "four gamer"),
        ("en", "r2d2", "{R} two {D} two"),
        ("en", "3-3264", "three three two six four"),
        ("en", "GPUs", "{G}{P}{U}=s"),
        ("en", "1" + "0" * 15, "one" + " zero" * 15),
        ("es", "21000", "veintiún mil"),
        ("es", "101.000.001", "ciento un millones uno"),
        ("es", "31 €", "treinta y un euros"),
        ("es", "2.000.000 €", "dos millones de euros"),
        ("es", "3,05 %", "tres coma cero cinco por ciento"),
        ("es", "23.ª", "vigésima tercera"),
        ("es", "1/5/1998", "uno de mayo de mil novecientos noventa y ocho"),
        ("es", "EE. UU.", "Estados Unidos"),
    ],
)
def test_first_reading(language, token, expected):
    assert readings(language, [token])[0][0] == expected


@pytest.mark.parametrize(
    ("token", "first", "later"),
    [("OTAN", "OTAN", "{O}{T}{A}{N}"), ("ONG", "{O}{N}{G}", "ONG"), ("DNI", "{D}{N}{I}", "DNI")],
)
def test_a_spanish_acronym_is_both_said_and_spelled(token, first, later):
    ((best, *others),) = readings("es", [token])
    assert best == first
    assert later in others
