"""Trees of stems that write each letter's hints before it. The `sounds` and `lending` machines are made of them."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cache

from fst.machine import EPSILON, Machine, Symbols
from g2p_fst.morphology.allomorphs import Followers
from g2p_fst.morphology.alternations import Alternator, Sounded
from g2p_fst.morphology.morphemes import PREFIXES, STEM, SUFFIX, TYPED, Boundary
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.hints import FREE, hints_for
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation

DEMOTION_COST = 1.0
"""For a stem to give up its primary stress."""
RESTRESS_COST = 2.0


class SoundTrees:
    """State 0 is the start. A stem's paths lead from a root to the state that allows its followers."""

    def __init__(self, marks: list[Boundary], alternator: Alternator, notation: Notation, letters: Symbols) -> None:
        self.arcs: list[tuple[int, str, str, float, int]] = []
        self.finals: dict[int, float] = {}
        self._states: dict[Hashable, int] = {"start": 0}
        self._alternator, self._notation, self.letters = alternator, notation, letters[1:]
        self.openers = [mark.symbol for mark in marks if mark.kind in (STEM, *PREFIXES)]
        self.closers = [mark.symbol for mark in marks if mark.symbol not in self.openers and mark != TYPED]
        self._attracting = [mark.symbol for mark in marks if mark.kind == SUFFIX and mark.stress == "attracts"]
        self._options = cache(self._work_out_options)
        self._exits: dict[Followers, int] = {}
        self.opening, self.inside = self.state("before a stem or prefix"), self.state("inside a morph")

    def state(self, key: Hashable) -> int:
        return self._states.setdefault(key, len(self._states))

    def is_new(self, key: Hashable) -> bool:
        return key not in self._states

    def copy(self, source: int, symbols: Iterable[str], target: int) -> None:
        self.arcs += [(source, symbol, symbol, 0.0, target) for symbol in symbols]

    def write(self, source: int, read: str, written: Sequence[str], cost: float, target: int) -> None:
        """Paths that have the same left to write share their states."""
        for place in range(1, len(written)):
            key = target, tuple(written[place:])
            is_new, onward = self.is_new(key), self.state(key)
            self.arcs.append((source, read, written[place - 1], cost, onward))
            if not is_new:
                return
            source, read, cost = onward, EPSILON, 0.0
        self.arcs.append((source, read, written[-1], cost, target))

    def machine(self, inputs: Symbols, outputs: Symbols) -> Machine:
        return Machine.from_arcs(list(dict.fromkeys(self.arcs)), self.finals, inputs, outputs)

    def add(
        self, root: int, stem: Sounded, followers: Followers, cost: float, letter_cost: float, binding: bool
    ) -> list[int]:
        """Gives the state before each letter.

        Sounds that are `binding` cost nothing, so that no analysis gains by dodging them. Only at the stem's edges
        must the n-gram agree or pay, as it chooses among the alternations there, and reads on from them.
        """
        beginnings, endings = list(self._alternator.beginnings(stem)), list(self._alternator.endings(stem))
        nuclei = [place for place, chunk in enumerate(stem.chunks) if not self._notation.nuclei.isdisjoint(chunk)]
        sounding = [place for place, chunk in enumerate(stem.chunks) if chunk] or [0]
        edge = min([sounding[-1], *(variant.start for variant in endings)])
        free = range(max(map(len, beginnings), default=0), edge) if binding else range(0)
        divisible = range(nuclei[-1] + 1 if nuclei else 0, len(stem.letters))

        def path(source: int, start: int, chunks: Sequence[Chunk], end: int | None = None) -> list[int]:
            states = [source]
            for place, chunk in enumerate(chunks, start):
                step = stem.letters[place], chunk, place in free, place <= sounding[0] or place in divisible
                joins = end is not None and place == start + len(chunks) - 1
                is_new, target = self.is_new((states[-1], step)), self.state((states[-1], step))
                for written, more in self._options(*step) if is_new or joins else ():
                    self.write(states[-1], step[0], written, more + letter_cost, end if joins and end else target)
                states.append(target)
            return states

        states = path(root, 0, stem.chunks)
        self._leave(states[-1], followers, cost)
        for chunks in beginnings:
            path(root, 0, chunks, states[len(chunks)])
        for start, chunks, letters in endings:
            narrowed = self._narrowed(followers, self.closers, letters) if letters else followers
            self._leave(path(states[start], start, chunks)[-1], narrowed, cost)
        if binding and self._attracting and (moved := self._stressed_last(stem.chunks, nuclei)):
            narrowed = self._narrowed(followers, self._attracting, self.letters)
            self._leave(path(root, 0, moved)[-1], narrowed, cost + RESTRESS_COST)
        return states

    def _work_out_options(self, letter: str, chunk: Chunk, free: bool, divisible: bool) -> list[tuple[Chunk, float]]:
        """The stress may be demoted, and where the lexicon marks syllables, a boundary may fall at the stem's edges."""
        options = {chunk: 0.0}
        if any(self._notation.is_primary(symbol) or symbol == SECONDARY for symbol in chunk):
            cost = DEMOTION_COST * any(map(self._notation.is_primary, chunk))
            for mark in (SECONDARY, BOUNDARY * self._notation.syllables):
                options.setdefault(self._restressed(chunk, mark, "2"), cost)
        if divisible and self._notation.syllables and chunk:
            cost = min(cost for own, cost in options.items() if PRIMARY not in own)
            bare = tuple(chunk[chunk[0] in MARKS :])
            options |= {own: cost for own in (bare, (BOUNDARY, *bare)) if own not in options}
        return [((*[FREE] * free, *hints_for(own), letter), cost) for own, cost in options.items()]

    def _restressed(self, chunk: Chunk, mark: str, digit: str) -> Chunk:
        if self._notation.stress == "digits":
            return tuple(s[:-1] + digit if self._notation.is_primary(s) else s for s in chunk)
        return tuple(filter(None, (mark if symbol in (PRIMARY, SECONDARY) else symbol for symbol in chunk)))

    def _stressed_last(self, chunks: Sequence[Chunk], nuclei: list[int]) -> list[Chunk]:
        """For a suffix that attracts the stress. Nothing if the last syllable has it already, or none has."""
        stressed = [place for place, chunk in enumerate(chunks) if any(map(self._notation.is_primary, chunk))]
        if len(nuclei) < 2 or not stressed or stressed[-1] > nuclei[-2]:
            return []
        moved = [self._restressed(chunk, BOUNDARY * self._notation.syllables, "2") for chunk in chunks]
        if self._notation.stress == "digits":
            moved[nuclei[-1]] = tuple(s[:-1] + "1" if s in self._notation.nuclei else s for s in moved[nuclei[-1]])
            return moved
        onset = [place for place in range(nuclei[-2] + 1, nuclei[-1] + 1) if chunks[place]]
        place = next((place for place in onset if chunks[place][0] in MARKS), onset[-2:][0])
        moved[place] = (PRIMARY, *(symbol for symbol in moved[place] if symbol not in MARKS))
        return moved

    @staticmethod
    def _narrowed(followers: Followers, boundaries: Iterable[str], letters: Iterable[str]) -> Followers:
        pairs = _pairs(tuple(boundaries), frozenset(letters))
        return Followers(pairs if followers.affixes is None else pairs & followers.affixes, False, False)

    def _leave(self, source: int, followers: Followers, cost: float) -> None:
        if followers not in self._exits:
            state = self._exits[followers] = self.state(followers)
            self.finals |= {state: 0.0} if followers.end else {}
            self.copy(state, [TYPED.symbol], state)
            self.arcs += [(state, EPSILON, EPSILON, 0.0, self.opening)] * followers.stems
            self.copy(state, self.closers if followers.affixes is None else [], self.inside)
            for boundary in sorted({boundary for boundary, _ in followers.affixes or ()}):
                letters = tuple(sorted(first for own, first in followers.affixes or () if own == boundary))
                if self.is_new(("first letter", letters)):
                    self.copy(
                        self.state(("first letter", letters)), [c for c in letters if c in self.letters], self.inside
                    )
                self.copy(state, [boundary], self.state(("first letter", letters)))
        self.arcs.append((source, EPSILON, EPSILON, cost, self._exits[followers]))


@cache
def _pairs(boundaries: tuple[str, ...], letters: frozenset[str]) -> frozenset[tuple[str, str]]:
    return frozenset((boundary, letter) for boundary in boundaries for letter in letters)
