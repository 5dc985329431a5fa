"""Writes grammars/de/morphology/lemmas.tsv.gz from the word lists of derive_german_stems.py."""

import gzip
from collections.abc import Iterator

from german_lemmas import FACTS, GRAMMAR, Lemma, WordLists, infinitive, noun_entries

HEADER = """\
# Written by tools/derive_german_lemmas.py from the sources of stems-derived.tsv.gz. Licence: CC BY-SA 4.0.
# lemma\tcategory
"""


def rows(lemmas: list[Lemma]) -> Iterator[str]:
    """Only what a dictionary vouches for, with a gender or a gloss: the other lists have inflected forms too.

    They have no costs, because the stems' costs already count their frequencies.
    """
    plural_only = {
        entry["lemma"].lower()
        for entry in noun_entries()
        if entry["nominativ plural"] == entry["lemma"] and not entry["nominativ singular"].strip("—")
    }
    for lemma in lemmas:
        if (
            lemma.genders
            or (lemma.category == "N" and lemma.form in plural_only)
            or (lemma.gloss and lemma.category != "N")
        ):
            form = infinitive(lemma.form) if lemma.category == "V" else lemma.form
            for category in FACTS["lemma_categories"].get(lemma.category, [lemma.category]):
                yield f"{form}\t{category}\n"


def main() -> None:
    lines = sorted(set(rows(WordLists().lemmas())))
    path = GRAMMAR / "morphology" / "lemmas.tsv.gz"
    partial = path.with_suffix(".part")
    partial.write_bytes(gzip.compress((HEADER + "".join(lines)).encode(), mtime=0))
    partial.replace(path)
    print(f"{len(lines):,} lemmas")


if __name__ == "__main__":
    main()
