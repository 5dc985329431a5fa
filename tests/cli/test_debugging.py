import shutil
from xml.etree import ElementTree

import pytest

from fst.drawing import draw_machine, render
from fst.machine import Machine, symbol_table

needs_dot = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")

FILES = {
    "grammar.toml": "format = 1\n",
    "phones.txt": "a nucleus\ni nucleus\nb stop\np stop\nd stop\nt stop\nk stop\n",
    "spelling.rules": "# letters\nc -> k\ny -> i\n",
    "phonology.rules": "b -> p / _ #\noptional d -> t / _ # <1.5>\n",
}


def grammar(folder, **changes):
    folder.mkdir(exist_ok=True)
    for name, text in (FILES | {name.replace("_", "."): text for name, text in changes.items()}).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_explain_names_the_rules_that_fire_and_that_stand_in_the_way(fst, tmp_path):
    folder = grammar(tmp_path, exceptions_tsv="cat\tk i t\n")
    status, out, _ = fst("explain", folder, "Cab", "--expect", "k a b")
    assert status == 0 and out.startswith("Cab: k a p\n")
    assert "spelling.rules:2: c -> k\n      c a b  →  k a b" in out and "y -> i" not in out
    assert "`phonology` forbids it. This rule changes it:\n  phonology.rules:1" in out
    assert "loses by 1.50, most of all in the machine `phonology`" in fst("explain", folder, "ad", "--expect", "a t")[1]
    assert "exceptions.tsv.\n\nWithout that entry, the model would say: k a t" in fst("explain", folder, "cat")[1]


def test_explain_names_the_rules_that_change_a_lexicon_entry(fst, tmp_path):
    settings = 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n'
    lexicon = "kab\tk a b\nbit\tb i t\npad\tp a d\n"
    out = fst("explain", grammar(tmp_path, grammar_toml=settings, lexicon_tsv=lexicon), "kab")[1]
    assert "The entry is: k a b\nRules that changed the entry\n  phonology.rules:1" in out


def test_examples_pass_and_fail(fst, tmp_path):
    passing = "cab\tk a p  # devoiced\n*cab\tk a b\nad\ta t\nad\ta d\n*ad\ta t\n"
    assert fst("test", grammar(tmp_path, examples_tsv=passing))[:2] == (0, "5 passed, 0 failed\n")
    status, out, _ = fst("test", grammar(tmp_path, examples_tsv="ad\ta t\n*cab\tk a p\n*猫\ta\n"))
    assert status == 1 and out.endswith("0 passed, 3 failed\n")
    assert "examples.tsv:1: ad\n  expected     a t\n  actual       a d\n" in out


@pytest.mark.parametrize(
    ("line", "message"),
    [("cab\tk A p", ":2:7: the grammar has no symbol 'A'"), ("cab k a p", ":2:4: there is no tab"), ("*\ta", ":2:1:")],
)
def test_mistakes_in_examples_are_located(fst, tmp_path, line, message):
    status, _, err = fst("test", grammar(tmp_path, examples_tsv=f"# mine\n{line}\n"))
    assert status == 2 and message in err


def test_diff_tells_fixed_from_broken(fst, tmp_path):
    old, new = grammar(tmp_path / "old"), grammar(tmp_path / "new", phonology_rules="d -> t / _ #\n")
    (tmp_path / "words").write_text("cab\ncat\n")
    assert fst("diff", old, new, tmp_path / "words")[:2] == (0, "cab\tk a p\tk a b\n")
    (tmp_path / "reference").write_text("cab\tk a p\ncat\tk a t\nbad\tb a t\nbid\tb a d\n")
    _, out, err = fst("diff", old, new, tmp_path / "reference")
    assert [line.split("\t")[3] for line in out.splitlines()] == ["broken", "fixed", "still wrong"]
    assert "3 of 4 words differ: 1 fixed, 1 broken, 1 still wrong" in err


@needs_dot
def test_a_lattice_shows_where_pronunciations_part(fst, tmp_path):
    assert fst("draw", grammar(tmp_path), "-w", "cad", "-o", tmp_path / "cad.svg")[0] == 0
    assert {"k a", "d", "t / 1.50"} < set(texts((tmp_path / "cad.svg").read_bytes()))


@needs_dot
@pytest.mark.parametrize("name", ["\\N", '"', '\\"', "<b>", "&amp;", "a\\"])
def test_symbols_stay_text(name):
    symbols = symbol_table([name])
    machine = Machine.from_arcs([(0, name, name, 0.0, 0)], {0: 0.0}, symbols, symbols)
    assert texts(render(draw_machine(machine, name), "svg")).count(name) == 2


def test_drawing_without_graphviz_and_beyond_what_is_readable(fst, model, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert fst("draw", model.path, "--machine", "stress", "-o", tmp_path / "x.dot")[0] == 0
    assert (tmp_path / "x.dot").read_text().startswith("digraph")
    for name, message in {"stress": "not installed", "ngram": "too large", "stres": "Did you mean 'stress'"}.items():
        status, _, err = fst("draw", model.path, "--machine", name, "-o", tmp_path / "x.svg")
        assert status == 2 and message in err and not (tmp_path / "x.svg").exists()


def test_drawn_arcs_bear_the_classes_of_the_inventory_and_of_the_rule_file(fst, tmp_path):
    rules = "Lip = b p\nLip -> k / [nucleus] _\n"
    folder = grammar(tmp_path / "g", phonology_rules=rules)
    for machine in ("phonology", "phonology.rules:2"):
        assert fst("draw", folder, "--machine", machine, "-o", tmp_path / "x.dot")[0] == 0
        picture = (tmp_path / "x.dot").read_text()
        assert "Lip:k" in picture and '0 -> 1 [label="[nucleus]"]' in picture and "b:k" not in picture
