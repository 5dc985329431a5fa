import pytest

FILES = {
    "settings.toml": 'categories = ["N", "V", "A"]\norigins = ["native", "classical"]\n[costs]\nstem = 5\naffix = 2\n',
    "stems.tsv": """
        haus N native N-er
        tür N native N-en
        stau N native N-s
        staub N native N-s
        becken N native N-s
        ecke N native N-en - 6
        kirsch N native - compound 5 kirsche
        teil V native V
        bau V native V
        real A classical A
        neu A native A
        ab+bild+ung N native N-en - 4
    """,
    "affixes.tsv": """
        ab separable V +particle bears
        ver unstressed V - never
        ge unstressed V +ge never
        zu unstressed V,+particle +zu never
        ung suffix V N,N-en never ʊ,ŋ
        chen suffix N,native N,N-s never - - Umlaut
        ität suffix A,classical N,N-en bears
        ∅ link N - - - 1
        s link N-s
    """,
    "inflection.tsv": """
        N-er,N-en,N-s ∅ Sg
        N-er er Pl - - - Umlaut
        N-en en Pl
        N-s s Pl
        V en Inf
        V en Inf - +zu
        V t Part A +ge
        A ∅
        A e Agr
    """,
    "spelling.rules": "a -> ä / _ u s Umlaut\ne -> ∅ / _ Ending e\n",
    "unknown.txt": """
        onset {b, bl, t, r} <1>
        nucleus {a e i u} <2>
        coda {b, rb} <1>
        letter <9>
        stem V native V <8>
        stem N N-s <9>
    """,
}


@pytest.fixture
def toy(tmp_path):
    """Writes a small German morphology. In its tables above, a space stands for a tab and a comma for a space."""

    def write(**changes):
        folder = tmp_path / "toy" / "morphology"
        folder.mkdir(parents=True, exist_ok=True)
        (folder.parent / "grammar.toml").write_text("format = 1\n")
        additions = {key.replace("_", "."): more for key, more in changes.items()}
        for name in FILES | additions:
            text = FILES.get(name, "") + "\n" + additions.get(name, "")
            if name.endswith(".tsv"):
                text = "\n".join(line.strip().replace(" ", "\t").replace(",", " ") for line in text.strip().split("\n"))
            (folder / name).write_text(text, encoding="utf-8")
        return folder.parent

    return write
