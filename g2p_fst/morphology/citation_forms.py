"""The stem inside an exception that is typed as a dictionary would cite it, such as an infinitive."""

from collections.abc import Iterator, Sequence

from g2p_fst.morphology.allomorphs import KnownStem
from g2p_fst.morphology.alternations import Sounded
from g2p_fst.morphology.features import includes, readings
from g2p_fst.morphology.morphemes import Word
from g2p_fst.morphology.tables import Morphology
from g2p_fst.symbols.notation import MARKS, Notation

SHORTEST_STEM = 4


def cited_stems(exceptions: Sequence[KnownStem], morphology: Morphology, notation: Notation) -> Iterator[KnownStem]:
    """Only where every citation form of the category has an ending: elsewhere the word is its own stem."""
    exceptions = [own for own in exceptions if not own.words and not own.is_capitalized]
    endings = _citation_endings(morphology) if exceptions else {}
    listed = {"".join(stem.parts) for stem in morphology.stems} if endings else ()
    for known in exceptions:
        letters, chunks = known.sounded
        for form, words in endings.items():
            size = len(letters) - len(form)
            if not letters.endswith(form):
                continue
            if size < SHORTEST_STEM or letters in listed:
                break
            # The ending's syllable goes with it.
            last = max(
                (place for place in range(size) if notation.nuclei.intersection(chunks[place])), default=size - 1
            )
            coda = (tuple(s for s in chunk if s not in MARKS) for chunk in chunks[last + 1 : size])
            yield known._replace(sounded=Sounded(letters[:size], (*chunks[: last + 1], *coda)), words=tuple(words))
            break


def _citation_endings(morphology: Morphology) -> dict[str, list[Word]]:
    """The kinds of word that take each, the longest ending first."""
    found: dict[str, list[Word]] = {}
    kinds = dict.fromkeys(stem.word for stem in morphology.stems)
    for category, part in morphology.parts_of_speech.items():
        pairs = [
            (ending.form, word)
            for ending in morphology.endings
            if part.citation and not ending.trigger and not any(ending.yields)
            if any(includes(own, readings(part.citation)[0]) for own in readings(ending.features))
            for word in kinds
            if word.category == category and ending.attaches.fits(word)
        ]
        for form, word in pairs if all(form for form, _ in pairs) else ():
            found.setdefault(form, []).append(word)
    return dict(sorted(found.items(), key=lambda item: -len(item[0])))
