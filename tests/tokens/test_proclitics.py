"""Clitics that lean on the next word, and syllables across parts, in a made-up language."""

import pytest

import g2p_fst

FILES = {
    "grammar.toml": "format = 1\n",
    "phones.txt": "".join(f"{vowel} nucleus\n" for vowel in "aeiou") + "k\nl\nr\ns\nt\nz\nʔ\n",
    "spelling.rules": "∅ -> ˈ / # _\n",
    "syllables.txt": "onset [-nucleus]\nonset t r\nonset ∅ <1>\ncoda [-nucleus]+\n",
    "exceptions.tsv": "ala-ko\tˈ o . k o\n",
    "tokens/clitics.tsv": "l'=\tl\nisk'=\ti s . k\nsis=\ts i . z\t[nucleus]\nsis=\ts i\tk\n",
    "tokens/main.rules": """
        Word = (Capital | Small) Small*
        Token = ((Word "'" -> $1'=) | "6 " -> "sis= ")* (Word % "-")
    """,
}


@pytest.fixture
def say(tmp_path):
    def pronounce(token, settings=""):
        (tmp_path / "tokens").mkdir(exist_ok=True)
        for name, text in (FILES | {"tokens/settings.toml": settings}).items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return str(g2p_fst.load(tmp_path).pronounce(token)[0]).replace(" ", "")

    return pronounce


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("l'ata", "ˈla.ta"),
        ("L'ata", "ˈla.ta"),
        ("isk'ata", "isˈka.ta"),
        ("isk'l'ata", "isˈkla.ta"),
        ("l'ala-ko", "ˈlo.ko"),
        ("l'ata-ko", "ˈla.taˌko"),
        ("6 ata", "siˈza.ta"),
        ("6 ko", "siˈko"),
        ("6 to", "ˈsisˈto"),
    ],
)
def test_a_proclitic_fits_its_host_and_gives_it_an_onset(say, token, expected):
    assert say(token) == expected


def test_a_host_takes_no_other_onset(say):
    assert say("l'ata-o", 'vowel_onset = "ʔ"') == "ˈla.taˌʔo"


@pytest.mark.parametrize(
    ("token", "apart", "linked"),
    [("kastr-o", "ˈkastrˌo", "ˈkasˌtro"), ("ka-o", "ˈkaˌo", "ˈkaˌo"), ("kat-ro", "ˈkatˌro", "ˈkatˌro")],
)
def test_a_part_that_starts_with_a_vowel_can_take_the_longest_onset(say, token, apart, linked):
    assert (say(token), say(token, "resyllabify = true")) == (apart, linked)
