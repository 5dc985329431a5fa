"""What an edit did to the examples, to the relatives of corrected words, and to the word list."""

from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import InputError
from g2p_fst.evaluation.difference import Pair, pronounce_with_both
from g2p_fst.evaluation.examples import read_examples, run_examples
from g2p_fst.grammar.lineage import citation
from g2p_fst.morphology.lemmas import Lemmatizer
from g2p_fst.workbench.word_lists import WordList

MENDED, BROKEN, DIFFERENT, FAILING = "mended", "broken", "different", "still failing"
MOST_RELATIVES = 1_000

_ORDER = (BROKEN, MENDED, DIFFERENT, FAILING)


class Change(NamedTuple):
    word: str
    old: str
    new: str
    verdict: str
    expected: str = ""
    place: str = ""


def group(title: str, total: int, changes: Iterable[Change]) -> dict[str, object]:
    rows = sorted(changes, key=lambda change: _ORDER.index(change.verdict))
    return {"title": title, "total": total, "counts": Counter(row.verdict for row in rows), "rows": rows}


def of_examples(path: Path, old: Decoder, new: Decoder) -> dict[str, object]:
    examples, changes = read_examples(path, {*old.archive.symbols[1:], *new.archive.symbols[1:]}), []
    for before, after in zip(run_examples(examples, old), run_examples(examples, new), strict=True):
        example, verdict = after.example, MENDED if after.passed else BROKEN
        if before.passed == after.passed:
            verdict = DIFFERENT if before.actual != after.actual else "" if after.passed else FAILING
        if verdict:
            expected = "not " * example.forbidden + str(example.transcription)
            place = f"{citation(example.line.path, path.parent)}:{example.line.number}"
            texts = (" | ".join(outcome.actual) for outcome in (before, after))
            changes.append(Change(example.word, next(texts), next(texts), verdict, expected, place))
    return group("Examples", len(examples), changes)


def of_relatives(corrected: Collection[str], listed: Iterable[str], old: Decoder, new: Decoder) -> dict[str, object]:
    """Those tried are the words' own forms, and the words of the list that hold one of them."""
    words: list[str] = []
    with suppress(InputError):  # there is no morphology
        lemmatizer = Lemmatizer(new.archive)
        lemmas = [own[0].lemma for own in lemmatizer.lemmatize(list(corrected))[0] if own]
        words += (form.form for forms in lemmatizer.generate(lemmas)[0] for form in forms)
    stems = [word.lower()[: max(4, len(word) - 2)] for word in corrected]
    words += (word for word in listed if any(stem in word.lower() for stem in stems))
    words = [word for word in dict.fromkeys(words) if word not in corrected][:MOST_RELATIVES]
    pairs = pronounce_with_both(old, new, {word: [] for word in words}, lookup=True)
    changes = (Change(*pair, DIFFERENT) for pair in pairs if pair.old != pair.new)
    return group(f"Relatives of {', '.join(corrected)}", len(words), changes)


def of_list(word_list: WordList, old: dict[str, str], new: dict[str, str]) -> dict[str, object]:
    changes = []
    for word, references in word_list.words.items():
        if (pair := Pair(word, old[word], new[word])).old != pair.new:
            verdict = pair.verdict(references, word_list.level) if word_list.level else ""
            verdict = {"fixed": MENDED, "broken": BROKEN}.get(verdict, DIFFERENT if pair.new else BROKEN)
            changes.append(Change(*pair, verdict, " | ".join(" ".join(entry.symbols) for entry in references)))
    return group(word_list.name, len(word_list.words), changes)
