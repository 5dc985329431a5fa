import json
import pickle
import subprocess
import sys

import pytest

import g2p_fst
from tests import toy


def words(out):
    return [line.split("\t")[0] for line in out.splitlines()]


def pronunciations(out):
    return [one for line in out.splitlines() for one in json.loads(line)["pronunciations"]]


@pytest.mark.parametrize("options", [[], ["-j", 2, "--scores"]])
def test_a_blank_line_stands_between_input_lines(fst, model, tmp_path, options):
    (tmp_path / "text").write_text("lata, (cecilata)!\n...\ntata")
    status, out, err = fst("decode", model.path, tmp_path / "text", "-w", "tala?", "--text", *options)
    assert (status, err, words(out)) == (0, "", ["lata", "cecilata", "", "", "tata", "", "tala"])
    assert out.splitlines()[1] == fst("decode", model.path, "-w", "cecilata", *options)[1].rstrip()


def test_a_token_that_fails_keeps_the_lines_in_step(fst, model):
    status, out, err = fst("decode", model.path, "--text", "-w", "жук\ntata жук\nжук")
    assert (status, words(out)) == (1, ["", "tata", ""]) and "жук" in err


@pytest.mark.parametrize("form", ["tsv", "kaldi", "cmudict", "pls"])
def test_types_make_a_lexicon(fst, model, form):
    arguments = "decode", model.path, "--format", form, "-n", 2
    found = fst(*arguments, "--text", "--types", "-w", "tata, tala.\ntata!", "-w", "tala")
    assert found == fst(*arguments, "-w", "tata", "-w", "tala") and "tala" in found[1]


def test_repeated_tokens_get_the_answers_of_a_word_list(fst, model):
    tokens, options = (
        ["tata", "жук", "lata-ta", "tata", "lata-ta", "жук", "cela"],
        ["-n", 3, "--scores", "--format", "jsonl"],
    )
    listed = fst("decode", model.path, *(own for token in tokens for own in ("-w", token)), *options)
    status, out, err = fst("decode", model.path, "--text", "-w", " ".join(tokens), *options)
    assert (status, out.replace(' "line": 1,', ""), err) == listed


def test_types_need_text(fst, model):
    assert fst("decode", model.path, "--types", "-w", "tata")[:2] == (2, "")


def test_a_pipe_is_answered_line_by_line(model):
    command = [sys.executable, "-c", "from g2p_fst.cli import main; main()", "decode", model.path, "--text"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for text, expected in (("tata, tala.\n", ["tata", "tala"]), ("lata\n", ["", "lata"])):
            process.stdin.write(text)
            process.stdin.flush()
            assert words("".join(process.stdout.readline() for _ in expected)) == expected


def test_the_python_twin_agrees_with_json_lines(fst, model):
    text = f"cecilata, {next(iter(toy.TRAIN))}\n\ntata-lata."
    records = map(
        json.loads, fst("decode", model.path, "--text", "-w", text, "-n", 2, "--format", "jsonl")[1].splitlines()
    )
    tokens = pickle.loads(pickle.dumps(list(model.pronounce_text(text.splitlines(), 2))))
    assert [token.line for token in tokens] == [1, 1, 3]
    for token, record in zip(tokens, records, strict=True):
        own = [{"symbols": p.symbols, "reading": p.reading, "alignment": p.alignment} for p in token.pronunciations]
        assert json.loads(json.dumps({"word": token.text, "line": token.line, "pronunciations": own})) == record


@pytest.mark.parametrize("alphabet", [[], ["--alphabet", "x-sampa"]])
def test_an_alignment_joins_to_the_reading_and_the_symbols(fst, alphabet):
    text = "¿Qué examen, Sr. Chávez? 21 DNI teórico-práctico"
    found = pronunciations(fst("decode", "es", "--text", "-w", text, "-n", 3, "--format", "jsonl", *alphabet)[1])
    assert len(found) >= 5
    for one in found:
        assert "".join(letters for letters, _ in one["alignment"]) == one["reading"]
        assert [symbol for _, symbols in one["alignment"] for symbol in symbols] == one["symbols"]


@pytest.mark.parametrize(
    ("word", "expected"),
    [("queso", "k||e|s|o"), ("Hacha", "|a|t͡ʃ||a"), ("taxi", "t|a|ɡ s|i"), ("perro", "p|e||r|o")],
)
def test_rules_alone_align_each_letter_with_its_phones(word, expected):
    alignment = g2p_fst.load("es").pronounce(word)[0].alignment
    assert "|".join(" ".join(toy.phones(" ".join(symbols))) for _, symbols in alignment) == expected


def test_spanish_text_is_split_by_its_grammar(fst):
    text = "«El Sr. Gil» —de EE. UU.— anda 3,5 km en 2 meses, un 5 % más (ana@uam.es); son 21. y sí/no…"
    expected = "El|Sr.|Gil|de|EE. UU.|anda|3,5 km|en|2|meses|un|5 %|más|ana@uam.es|son|21|y|sí|no"
    status, out, _ = fst("decode", "es", "--text", "-w", text)
    assert (status, words(out)) == (0, expected.split("|"))
