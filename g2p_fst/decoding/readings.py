"""The cheapest readings of tokens: their wordings, with every piece looked up or pronounced."""

from collections.abc import Callable, Iterator, Sequence

from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import MODEL, Answers, Reading, Request
from g2p_fst.decoding.joining import Joiner, Piece, pieces_of, runs
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.decoding.tokens import Tokens, Wording
from g2p_fst.errors import Problems

PIECE_RIVALS = 4
LATER_ENTRY_COST = 2.0
"""For each pronunciation of a listed piece after its first, so that other wordings come before mere variants."""

_Word = tuple[str, bool]
"""With whether it may be looked up."""
_Options = list[tuple[float, str]]


class Reader:
    def __init__(
        self, archive: Archive, tokens: Tokens, lookup: Lookup, decode_words: Callable[[list[str], Request], Answers]
    ) -> None:
        self._tokens, self._lookup, self._decode_words, self._joiner = tokens, lookup, decode_words, Joiner(archive)
        self._unlisted = archive.manifest.tokens.unlisted * ("lexicon" in archive.attachments)
        self._orthography = archive.manifest.orthography

    def read(self, tokens: dict[int, str], request: Request, problems: Problems) -> dict[int, list[Reading]]:
        """By each token's index, cheapest first."""
        wanted = max(request.n, PIECE_RIVALS * request.scores)
        wordings = dict(zip(tokens, self._tokens.wordings(list(tokens.values()), wanted), strict=True))
        pieces = self._as_listed({own.text: pieces_of(own.text) for ways in wordings.values() for own in ways})

        def word(index: int, piece: Piece) -> _Word:
            """--no-lookup is about the token's own letters, not the words that are read for its signs."""
            is_added = self._tokens.has_grammar and (piece.is_letter or piece.text.lower() not in tokens[index].lower())
            return self._joiner.spelling(piece), request.lookup or is_added

        needed = (
            word(index, piece)
            for index, ways in wordings.items()
            for own in ways
            for piece in pieces[own.text]
            if self._joiner.fixed_sounds(piece) is None
        )
        options, failures = self._pronounced(list(dict.fromkeys(needed)), request._replace(n=wanted), problems)
        readings = {}
        for index, ways in wordings.items():
            found: dict[str, Reading] = {}
            for own in (own for own in ways if pieces[own.text]):
                choices = [
                    options[word(index, piece)]
                    if (fixed := self._joiner.fixed_sounds(piece)) is None
                    else [(0.0, fixed)]
                    for piece in pieces[own.text]
                ]
                for reading in self._joined(own, pieces[own.text], choices, wanted):
                    found[reading.symbols] = min(reading, found.get(reading.symbols, reading), key=lambda r: r.cost)
            readings[index] = sorted(found.values(), key=lambda reading: reading.cost)[:wanted]
            if not found:
                causes = (failures.get(word(index, piece)) for own in ways for piece in pieces[own.text])
                problems.failures[index] = next(filter(None, causes), None) or self._tokens.obstacle(tokens[index])
        return readings

    def _as_listed(self, wordings: dict[str, list[Piece]]) -> dict[str, list[Piece]]:
        """Parts become one if the lexicon lists them so: those with `+` between them, and a proclitic's host."""
        for stretches in (self._hyphenated_hosts, _closed_compounds):
            found = {text: list(stretches(pieces)) for text, pieces in wordings.items()}
            words = list({whole for own in found.values() for _, whole in own})
            listed = {words[index] for entries in self._lookup.entries(words) for index in entries} if words else ()
            for text, own in found.items():
                for run, whole in (stretch for stretch in reversed(own) if stretch[1] in listed):
                    parts = wordings[text][run]
                    stressed = any(part.stressed for part in parts)
                    wordings[text][run] = [parts[0]._replace(text=whole, stressed=stressed, leaning=parts[-1].leaning)]
        return wordings

    def _hyphenated_hosts(self, pieces: list[Piece]) -> Iterator[tuple[slice, str]]:
        for run in runs(pieces, " =") if pieces else ():
            first, *others = own = pieces[run.start : run.stop]
            is_host = first.before == "=" and self._joiner.proclitics(pieces[run.start - 1])
            if is_host and {piece.before for piece in others} == {"-"} and not any(piece.is_letter for piece in own):
                yield slice(run.start, run.stop), "-".join(piece.text for piece in own)

    def _pronounced(
        self, words: list[_Word], request: Request, problems: Problems
    ) -> tuple[dict[_Word, _Options], dict[_Word, str]]:
        options: dict[_Word, _Options] = {word: [] for word in words}
        failures: dict[_Word, str] = {}
        for lookup in {lookup for _, lookup in words}:
            own = [word for word in words if word[1] == lookup]
            texts = [text for text, _ in own]
            if self._tokens.has_grammar:  # or the experts would spell out what the grammar reads as a word
                listed = {index for found in self._lookup.entries(texts) for index in found} if lookup else set()
                capitalized = self._orthography.capitalized
                texts = [t if n in listed or not t.isupper() else capitalized(t) for n, t in enumerate(texts)]
            rows, _, trouble, _ = self._decode_words(texts, request._replace(lookup=lookup, scores=False))
            problems.warnings |= trouble.warnings
            failures |= {own[index]: cause for index, cause in trouble.failures.items()}
            firsts = rows.words.searchsorted(rows.words)
            costs = rows.costs
            if self._tokens.has_grammar:
                # The model's costs can be below 0, the cost of an entry, but must not overtake it.
                is_guessed = rows.sources[firsts] == MODEL
                costs = (
                    (costs - costs[firsts]).clip(0)
                    + self._unlisted * is_guessed
                    + LATER_ENTRY_COST * rows.ranks() * ~is_guessed
                )
            for index, cost, text in zip(rows.words.tolist(), costs.tolist(), rows.texts, strict=True):
                options[own[index]].append((cost, text))
        return options, failures

    def _joined(self, wording: Wording, pieces: list[Piece], choices: Sequence[_Options], n: int) -> Iterator[Reading]:
        rows: list[tuple[float, tuple[str, ...]]] = [(wording.cost, ())]
        for options in choices:
            best = options[: 1 + n // max(len(rows), 1) * 4]
            rows = sorted(
                ((cost + more, (*texts, text)) for cost, texts in rows for more, text in best), key=lambda row: row[0]
            )[:n]
        words = tuple(self._joiner.spelling(own) for own in pieces if self._joiner.fixed_sounds(own) is None)
        for cost, texts in rows:
            yield Reading(self._joiner.join(pieces, texts), cost, wording.lines, words)


def _closed_compounds(pieces: list[Piece]) -> Iterator[tuple[slice, str]]:
    for run in runs(pieces, " -=") if pieces else ():
        own = pieces[run.start : run.stop]
        if len(own) > 1 and not any(piece.is_letter for piece in own):
            yield slice(run.start, run.stop), "".join(piece.text for piece in own)
