import pynini
import pytest

import g2p_fst
from g2p_fst.building import cache, from_lexicon

SETTINGS = 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n'
LEXICON = "Tab\tˈ t a b\ntab\tˈ t i b\nbat\tˈ b a t\nrit\tˈ r i t\ntar\tˈ t a r\n"


def best(model, word):
    return str(model.pronounce(word)[0])


def test_exceptions_win_over_lexicon_and_rules_and_keep_homographs_apart(folder):
    exceptions = "Tab\tˈ d a b\nTab\tˈ d i b\nrit\tr i  # unstressed\n€\tˈ b a r\n"
    files = {"grammar_toml": SETTINGS, "lexicon_tsv": LEXICON, "phonology_rules": "b -> p / _ ."}
    model = g2p_fst.load(folder(exceptions_tsv=exceptions, **files))
    assert [(str(p), p.source) for p in model.pronounce("Tab", n=5)] == [
        ("ˈ d a b", "exception"),
        ("ˈ d i b", "exception"),
    ]
    assert [best(model, word) for word in ("tab", "RIT", "€")] == ["ˈ t i p", "r i", "ˈ b a r"]


def test_every_file_reaches_the_exported_transducer(fst, folder, tmp_path):
    grammar = folder(
        grammar_toml=SETTINGS,
        lexicon_tsv=LEXICON,
        spelling_rules="th -> t",
        syllables_txt="onset [consonant]\ncoda [consonant]",
        stress_txt="one primary\nunstressable i",
        phonology_rules="b -> p / _ .",
        exceptions_tsv="bar\td ə\n",
    )
    assert fst("export", grammar, "--composed", "-o", tmp_path / "all.fst")[0] == 0
    whole = pynini.Fst.read(str(tmp_path / "all.fst"))

    def pronounce(word):
        path = pynini.shortestpath(pynini.accep(" ".join(word), token_type=whole.input_symbols()) @ whole)
        return path.string(whole.output_symbols())

    assert pronounce("Bar") == "d ə"
    assert pronounce("tharib") == best(g2p_fst.load(grammar), "tharib") == "ˈ t a . r i p"


def test_an_edit_does_not_retrain_and_gives_the_bytes_of_a_clean_build(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "first")
    g2p_fst.compile(folder(grammar_toml=SETTINGS, lexicon_tsv=LEXICON), tmp_path / "before.far")
    edits = {"spelling_rules": "c -> t", "phonology_rules": "b -> p", "syllables_txt": "onset t r"}
    grammar = folder(grammar_toml=SETTINGS, exceptions_tsv="ta\tt a\n", **edits)
    with monkeypatch.context() as patch:
        patch.setattr(from_lexicon, "align_entries", None)
        g2p_fst.compile(grammar, tmp_path / "incremental.far")
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "second")
    g2p_fst.compile(grammar, tmp_path / "clean.far")
    before, incremental, clean = (
        (tmp_path / f"{name}.far").read_bytes() for name in ("before", "incremental", "clean")
    )
    assert before != incremental == clean


@pytest.mark.parametrize("tokens", ["byte", "symbols"])
@pytest.mark.parametrize("after", ["spelling", "phonology"])
def test_a_machine_built_with_pynini_is_a_stage(folder, tmp_path, tokens, after):
    table = pynini.SymbolTable()
    for symbol in ("<eps>", "ə", "t", "a", "ˈ"):
        table.add_symbol(symbol)
    token_type = table if tokens == "symbols" else "byte"
    a, schwa, t = (pynini.accep(symbol, token_type=token_type) for symbol in "aət")
    anything = pynini.union(a, schwa, t, *([" "] if tokens == "byte" else [])).closure()
    rule = pynini.cdrewrite(pynini.cross(a, schwa), "", "[EOS]", anything)
    if tokens == "symbols":
        rule.set_input_symbols(table).set_output_symbols(table)
    grammar = folder(grammar_toml=f'format = 1\n[[stage]]\npath = "x.far"\nmachine = "REDUCE"\nafter = "{after}"\n')
    with pynini.Far(str(grammar / "x.far"), "w") as far:
        far["REDUCE"] = rule
    assert best(g2p_fst.load(grammar), "thata") == "t a t ə"


@pytest.mark.parametrize("tokens", ["byte", "utf8"])
@pytest.mark.parametrize("generated", ["[noun]", "[EOS]"])
def test_a_generated_symbol_does_not_decide_between_bytes_and_utf8(folder, tokens, generated):
    with pynini.default_token_type(tokens):
        machine = pynini.union(pynini.cross("a", "ə"), "t", " ", generated).closure()
    grammar = folder(grammar_toml='format = 1\n[[stage]]\npath = "x.far"\nmachine = "M"\nafter = "phonology"\n')
    with pynini.Far(str(grammar / "x.far"), "w") as far:
        far["M"] = machine
    assert best(g2p_fst.load(grammar), "thata") == "t ə t ə"


def test_on_another_lexicon_what_does_not_fit_is_left_out_with_a_warning(folder, tmp_path):
    grammar = folder(spelling_rules="á -> ä\nc -> t", exceptions_tsv="rat\tR AE1 T\n", lexicon_tsv=LEXICON)
    with pytest.warns(g2p_fst.G2PWarning, match="left out") as caught:
        model = g2p_fst.train(grammar / "lexicon.tsv", tmp_path / "model.far", grammar=grammar)
    assert len(caught) == 2
    with pytest.warns(g2p_fst.G2PWarning, match="read as 'a'"):
        assert best(model, "bác") == "ˈ b a t"
