import gzip
import math

import pytest

import g2p_fst

PHONES = {"phones.txt": "a nucleus\n", "spelling.rules": "b -> a\n"}
# Teilung and Teilungen are one type, of three tokens. Bauung is a hapax, and so is Häuschen.
TEXT = "Teilung, Teilungen; Teilung!\nBauung 12 Häuschen Haus\n"
COUNTS = {"Teilung": 2, "Teilungen": 1, "Bauung": 1, "Häuschen": 1, "Haus": 1}


@pytest.fixture
def grammar(toy):
    def write(**changes):
        folder = toy(**changes)
        for name, text in PHONES.items():
            (folder / name).write_text(text)
        return folder

    return write


def rows(text):
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


def test_with_rules_alone_a_pronunciation_in_unknown_phones_is_left_out_with_a_warning(fst, grammar):
    folder = grammar()
    with (folder / "morphology" / "stems.tsv").open("a") as stems:
        stems.write("\n# unlike any folder in the cache\n")
    status, _, err = fst("analyze", folder, "-w", "Teilung")
    assert status == 0 and "affixes.tsv:5: unknown symbol 'ʊ'; this pronunciation is left out" in err


def test_analyze_prints_the_cheapest_first_and_goes_on_after_an_unreadable_word(fst, grammar):
    status, out, err = fst("analyze", grammar(), "-w", "дом", "-w", "Staubecken", "-n", 2)
    assert status == 1 and "дом" in err
    assert [(row[0], row[1], row[3]) for row in rows(out)] == [
        ("Staubecken", "Stau+becken", "11.00"),
        ("Staubecken", "Staub+eck+en", "12.00"),
    ]


@pytest.mark.parametrize("choice, expected", [("weights", "Tür+bau"), ("fewest", "Türbau"), ("heuristic", "Türbau")])
def test_only_weights_prefer_a_cheap_compound_to_a_dear_stem(fst, grammar, choice, expected):
    folder = grammar(stems_tsv="bau N native N-s\ntürbau N native N-s - 12")
    assert rows(fst("analyze", folder, "-w", "Türbau", "--choose", choice)[1])[0][1] == expected


@pytest.mark.parametrize("choice, expected", [("fewest", "Teilung"), ("heuristic", "Teil+ung")])
def test_the_heuristic_splits_off_affixes(fst, grammar, choice, expected):
    folder = grammar(stems_tsv="teilung N native N-en")
    assert rows(fst("analyze", folder, "-w", "Teilung", "--choose", choice)[1])[0][1] == expected


def test_analyze_in_python(grammar, model):
    analysing = g2p_fst.load(grammar())
    assert [one.segmented for one in analysing.analyze("Staubecken", n=2)] == ["Stau+becken", "Staub+eck+en"]
    with pytest.raises(g2p_fst.InputError, match="дом"):
        analysing.analyze("дом")
    with pytest.raises(g2p_fst.InputError, match="no morphology"):
        model.analyze("aba")


@pytest.mark.parametrize(
    "corpus",
    [
        TEXT.encode(),
        gzip.compress(TEXT.encode(), mtime=0),
        "".join(f"{word}\t{count}\n" for word, count in COUNTS.items()).encode(),
        "".join(f"  {count} {word}\n" for word, count in COUNTS.items()).encode(),
    ],
    ids=["text", "gzip", "word-count", "count-word"],
)
def test_productivity_counts_types_tokens_and_hapaxes(fst, toy, tmp_path, corpus):
    (tmp_path / "corpus").write_bytes(corpus)
    status, out, _ = fst("productivity", toy(), tmp_path / "corpus")
    table = {row[0]: row[2:] for row in rows(out)}
    assert status == 0 and set(table) == {"ab", "ver", "ge", "zu", "ung", "chen", "ität", "s"}
    assert [table[form][:3] for form in ("ung", "chen", "ität")] == [["2", "4", "1"], ["1", "1", "1"], ["0"] * 3]
    assert float(table["chen"][3]) > float(table["ität"][3]) > float(table["ung"][3]) > 0
    assert all(float(row[4]) == pytest.approx(-math.log(float(row[3])), abs=0.01) for row in table.values())


def test_the_grammar_reads_the_table_and_the_next_table_does_not(fst, grammar, tmp_path):
    folder, corpus = grammar(), tmp_path / "corpus"
    table = folder / "morphology" / "productivity.tsv"
    corpus.write_text(TEXT, encoding="utf-8")
    assert fst("productivity", folder, corpus, "-o", table)[:2] == (0, "")
    written = table.read_text(encoding="utf-8")
    cost = next(float(row[6]) for row in rows(written) if row[0] == "ung")
    assert g2p_fst.load(folder).analyze("Teilung")[0].cost == pytest.approx(5 + 0.5 * cost, abs=0.01)
    table.write_text("ung\tsuffix\t0\t0\t0\t0\t900\n")
    assert fst("productivity", folder, corpus)[1] == written


def test_an_empty_corpus_leaves_the_old_table(fst, toy, tmp_path):
    (tmp_path / "corpus").write_text("...\n")
    (tmp_path / "table").write_text("old")
    status, _, err = fst("productivity", toy(), tmp_path / "corpus", "-o", tmp_path / "table")
    assert status == 2 and "no words" in err and (tmp_path / "table").read_text() == "old"
