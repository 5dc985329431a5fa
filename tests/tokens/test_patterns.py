import pytest

import g2p_fst

FILES = {
    "grammar.toml": "format = 1\n",
    "phones.txt": "".join(f"{vowel} nucleus\n" for vowel in "aeiou")
    + "b\nd\nk voiceless\nn\ns voiceless\nt voiceless\nz\nʔ\n",
    "spelling.rules": "V = a e i o u\n∅ -> ˈ / # _\n",
    "syllables.txt": "onset [-nucleus]\nonset ∅ <1>\ncoda [-nucleus]+\n",
    "tokens/settings.toml": 'unstressed = ["un"]\nvowel_onset = "ʔ"\n',
    "tokens/letters.tsv": "B\tbe\nS\tes\nA\ta\tˈ a i\n",
    "tokens/abbreviations.tsv": "s. u.\tsie unten\nBa\t{B}{A}\n",
    "tokens/clitics.tsv": "s\ti z\ts z\ns\ts\t[voiceless]\ns\tz\n",
    "tokens/main.rules": """
        Token = Part % "-"
        Token = Part "'s" -> $1=s
        Part = Number | Capital? Small+ | Letter Letter+ <2> | Capital+ <3>   # a comment
        Vowel = [aeiou]
        Part = SmallLetter+ <4> | [b-d] [b-d] <9>
        Unit = "2" -> du | "3" -> ti
        Number = Unit | Unit Unit -> $2+un+ˈ$1ko
    """,
}


@pytest.fixture
def grammar(tmp_path):
    def write(more=""):
        (tmp_path / "tokens").mkdir(exist_ok=True)
        for name, text in FILES.items():
            (tmp_path / name).write_text(text + more * name.endswith("main.rules"), encoding="utf-8")
        return tmp_path

    return write


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("23", "ˌ t i . ʔ u n ˈ d u . k o"),
        ("BS", "ˌ b e ˈ ʔ e s"),
        ("BS's", "ˌ b e ˈ ʔ e . s i z"),
        ("bat's", "ˈ b a t s"),
        ("2's", "ˈ d u z"),
        ("bat-2-on", "ˈ b a t ˌ d u ˌ ʔ o n"),
        ("S.u.", "ˈ s i . e ˈ u n . t e n"),
        ("Ba", "ˌ b e ˈ ʔ a i"),
        ("bat 3", "ˈ b a t ˈ t i"),
        ("Bat", "ˈ b a t"),
    ],
)
def test_tokens_are_read_as_the_patterns_say(grammar, token, expected):
    assert str(g2p_fst.load(grammar()).pronounce(token)[0]) == expected


def test_readings_are_ranked_by_their_costs(grammar):
    found = g2p_fst.load(grammar()).pronounce("BAS", 3)
    assert [(str(one), one.cost) for one in found] == [("ˌ b e ˌ ʔ a i ˈ ʔ e s", 2), ("ˈ b a s", 3)]


def test_what_no_pattern_matches_is_an_error_for_that_token(fst, grammar):
    status, out, errors = fst("decode", grammar(), "-w", "222", "-w", "b7", "-w", "2")
    assert (status, out) == (1, "2\tˈ d u\n")
    assert "222: no pattern in tokens/ matches it" in errors and "b7: the model has no letter '7'" in errors


def test_explain_cites_the_lines(fst, grammar):
    report = fst("explain", grammar(), "23", "--expect", "d u")[1]
    assert "It is read as: tiunduko" in report and "main.rules:8: Number = Unit |" in report
    assert "No likely reading gives it" in report


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Part = Numbr", ":9:12: unknown pattern 'Numbr'"),
        ('Part = "(" Part ")"', "Part is used within itself"),
        ("Part = Small+ Unit -> $2$1", ":9: items can only change places"),
        ("Part = Unit -> $2", "there is no item 2"),
        ("Part = 4", ":9:12: '4' is out of place"),
        ('Part = "4" -> {Q}', "letters.tsv has no letter 'Q'"),
        ('Part = ("" -> a)* "4"', "endlessly many words"),
    ],
)
def test_mistakes_are_located(fst, grammar, line, message):
    status, _, errors = fst("decode", grammar(line), "-w", "a")
    assert status == 2 and message in errors
