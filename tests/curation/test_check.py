"""`fst check` on a regular language with planted mistakes."""

import csv
import math
import random
from collections import Counter

import pytest

import g2p_fst
from fst.strings import pack
from g2p_fst.curation import surprise
from g2p_fst.ngram.graphones import Aligned

SOUNDS = {"p": "p", "t": "t", "c": "k", "g": "ɡ", "s": "s", "n": "n", "a": "a", "i": "i", "u": "u"}
MISTAKES = {
    "tanusipa": ("ˈ t a . n u . p i . p a", "improbable: s as p in tanu[s]ipa"),
    "gacuna": ("ˈ g a . k u . n a", "g (U+0067) looks like the usual ɡ"),
    "sipunata": ("ˈ s i ˈ p u . n a . t a", "against the stress rule"),
    "nisacu": ("ˈ n i . s a . k ʌ", "rare symbol: ʌ occurs once"),
}


def spoken(word):
    return "ˈ " + " . ".join(f"{SOUNDS[word[at]]} {SOUNDS[word[at + 1]]}" for at in range(0, len(word), 2))


@pytest.fixture
def lexicon(tmp_path):
    def write(mistakes=MISTAKES):
        choice = random.Random(1).choice
        words = {"".join(choice("ptcgsn") + choice("aiu") for _ in range(choice((2, 3, 4)))) for _ in range(900)}
        entries = {word: spoken(word) for word in {*words, "tanusipata"}} | {w: own[0] for w, own in mistakes.items()}
        path = tmp_path / "lexicon.tsv"
        path.write_text("".join(f"{word}\t{entries[word]}\n" for word in sorted(entries)), encoding="utf-8")
        return path

    return write


def test_each_kind_of_mistake_is_listed_with_its_reason_and_the_right_form(fst, lexicon):
    path = lexicon()
    before = path.read_bytes()
    status, output, _ = fst("check", path, "-n", "4")
    rows = {word: rest for word, *rest in (line.split("\t") for line in output.splitlines())}
    assert status == 0 and rows.keys() == MISTAKES.keys() and path.read_bytes() == before
    for word, (symbols, reason) in MISTAKES.items():
        assert rows[word][:2] == [symbols, spoken(word)]
        assert reason in rows[word][2]
    assert "at odds with tanusipata" in rows["tanusipa"][2]


def test_in_python(lexicon):
    path = lexicon({"gacuna": MISTAKES["gacuna"]})
    (suspect,) = g2p_fst.check(path)
    assert (suspect.word, " ".join(suspect.suggestion)) == ("gacuna", spoken("gacuna"))
    assert path.read_text(encoding="utf-8").splitlines()[suspect.line - 1].startswith("gacuna\t")


def test_a_clean_lexicon_has_no_suspects(fst, lexicon):
    assert fst("check", lexicon({}))[:2] == (0, "")


def test_a_near_duplicate(fst, lexicon):
    path = lexicon({"patina": (spoken("patina"),)})
    path.write_text(path.read_text(encoding="utf-8") + "patina\tˈ p a t . i . n a\n", encoding="utf-8")
    assert f"patina\tˈ p a t . i . n a\t{spoken('patina')}\tnearly a duplicate of line" in fst("check", path)[1]


def test_a_grammars_phonotactics(fst, lexicon, tmp_path):
    path, grammar = lexicon({"patina": ("ˈ p a t . i . n a",)}), tmp_path / "grammar"
    grammar.mkdir()
    phones = "".join(f"{s} {'nucleus' if s in 'aiu' else 'consonant'}\n" for s in SOUNDS.values())
    for name, text in {
        "grammar.toml": "format = 1",
        "phones.txt": phones,
        "syllables.txt": "onset [consonant]\nforbid coda [consonant]",
    }.items():
        (grammar / name).write_text(text, encoding="utf-8")
    assert fst("check", path)[1] == ""
    expected = f"patina\tˈ p a t . i . n a\t{spoken('patina')}\tagainst the phonotactics\n"
    assert fst("check", path, "--grammar", grammar)[1] == expected


def test_text_stays_text_and_the_lexicon_is_never_written(fst, lexicon, tmp_path):
    path, table, page = lexicon({"=<b>": ("ˈ g a",)}), tmp_path / "out.tsv", tmp_path / "out.html"
    assert fst("check", path, "-o", table, "--html", page)[0] == 0
    assert list(csv.reader(table.read_text(encoding="utf-8-sig").splitlines(), "excel-tab"))[1][:2] == ["1", "'=<b>"]
    assert "=&lt;b&gt;" in page.read_text(encoding="utf-8")
    status, _, messages = fst("check", path, "-o", path)
    assert status == 2 and "overwrite" in messages


def test_surprise_is_that_of_counting_without_the_letter(monkeypatch):
    chance, inventory = random.Random(2), [(), ("a",), ("b",), ("a", "b")]
    words = [[(chance.randint(1, 3), chance.randrange(4)) for _ in range(chance.randint(1, 5))] for _ in range(40)]
    letters, chunks = (pack([[pair[side] for pair in word] for word in words]) for side in (0, 1))
    monkeypatch.setattr(surprise, "CONTEXTS", [[(surprise.LETTER, 1), (surprise.GRAPHONE, -1)]])
    found = surprise.surprise(Aligned(letters.bounds[:-1], letters, chunks.items, inventory))
    events = [
        ((word[at][0], word[at + 1][0] if word[at + 1 :] else 0, word[at - 1] if at else 0), word[at][1])
        for word in words
        for at in range(len(word))
    ]
    lengths = Counter(len(inventory[chunk]) for _, chunk in events)
    phones = Counter(phone for _, chunk in events for phone in inventory[chunk])
    for place, (context, chunk) in enumerate(events):
        chance = lengths[len(inventory[chunk])] / len(events)
        chance *= math.prod(phones[phone] / phones.total() for phone in inventory[chunk])
        for size in (1, 2, 3):
            seen = Counter(c for at, (own, c) in enumerate(events) if at != place and own[:size] == context[:size])
            chance = (max(seen[chunk] - 0.5, 0) + (1 + 0.5 * len(seen)) * chance) / (seen.total() + 1)
        assert found[place] == pytest.approx(-math.log(chance))
