"""Trees of stems that write each letter's hints before it. The `sounds` and `lending` machines are made of them."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from fst.machine import EPSILON, Machine, Symbols
from g2p_fst.morphology.allomorphs import Followers
from g2p_fst.morphology.alternations import ALWAYS, Alternator, Sounded
from g2p_fst.morphology.morphemes import ENDING, LINK, PREFIXES, STEM, SUFFIX, TYPED, Boundary
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.hints import FREE, hints_for
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation

UNMARKED_COST = 0.2
"""A demoted stress is secondary sooner than none."""


class Terms(NamedTuple):
    """On which a stem takes part."""

    binding: bool
    """Its sounds cost nothing, so that no analysis gains by dodging them. Only at its edges must the n-gram agree or
    pay, as it chooses among the alternations there, and reads on from them."""
    letter_cost: float
    stressed_cost: float = 0.0
    demoted_cost: float = 0.0


class SoundTrees:
    """State 0 is the start. A stem's paths lead from a root to the state that allows its followers."""

    def __init__(self, marks: list[Boundary], alternator: Alternator, notation: Notation, letters: Symbols) -> None:
        self.arcs: list[tuple[int, str, str, float, int]] = []
        self.finals: dict[int, float] = {}
        self._states: dict[Hashable, int] = {"start": 0}
        self._alternator, self._notation, self.letters = alternator, notation, letters[1:]
        self.openers = [mark.symbol for mark in marks if mark.kind in (STEM, *PREFIXES)]
        self.closers = tuple(mark.symbol for mark in marks if mark.symbol not in self.openers and mark != TYPED)
        self._inflecting = tuple(mark.symbol for mark in marks if mark.kind in (LINK, ENDING))
        self._attracting, self._bearing = (
            tuple(mark.symbol for mark in marks if mark.kind == SUFFIX and behaviour in mark.stress)
            for behaviour in ("attracts", "bears")
        )
        self._options, self._split = cache(self._work_out_options), cache(self._work_out_split)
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

    def add(self, root: int, stem: Sounded, followers: Followers, cost: float, terms: Terms) -> list[list[int]]:
        """Gives the state before each letter, for each way to stress the stem."""
        nuclei = [place for place, chunk in enumerate(stem.chunks) if not self._notation.nuclei.isdisjoint(chunk)]
        paths = []
        if not terms.binding:  # a suffix that moves the stress changes the vowels too
            _, followers = self._split(followers, self._attracting + self._bearing)
        if terms.binding and self._bearing:
            bearing, followers = self._split(followers, self._bearing)
            weak = Sounded(stem.letters, tuple(self._restressed(chunk, False) for chunk in stem.chunks))
            paths.append(self._add(root, self._alternator.unstressed(weak), nuclei, bearing, cost, terms))
        if terms.binding and self._attracting and (moved := self._stressed_last(stem.chunks, nuclei)):
            attracting, _ = self._split(followers, self._attracting)
            paths.append(self._add(root, stem._replace(chunks=moved), nuclei, attracting, cost + 1, terms))
        return [*paths, self._add(root, stem, nuclei, followers, cost, terms)]

    def _add(
        self, root: int, stem: Sounded, nuclei: list[int], followers: Followers, cost: float, terms: Terms
    ) -> list[int]:
        beginnings, endings = list(self._alternator.beginnings(stem)), list(self._alternator.endings(stem))
        sounding = [place for place, chunk in enumerate(stem.chunks) if chunk] or [0]
        edge = min([sounding[-1], *(variant.start for variant in endings)])
        free = range(max(map(len, beginnings), default=0), edge) if terms.binding else range(0)
        divisible = range(nuclei[-1] + 1 if nuclei else 0, len(stem.letters))

        def path(source: int, start: int, chunks: Sequence[Chunk], end: int | None = None) -> list[int]:
            states = [source]
            for place, chunk in enumerate(chunks, start):
                step = stem.letters[place], chunk, place in free, place <= sounding[0] or place in divisible, terms
                joins = end is not None and place == start + len(chunks) - 1
                is_new = joins or self.is_new((states[-1], step))
                target = end if joins and end else self.state((states[-1], step))
                for written, more in self._options(*step) if is_new else ():
                    self.write(states[-1], step[0], written, more, target)
                states.append(target)
            return states

        states = path(root, 0, stem.chunks)
        for chunks in beginnings:
            path(root, 0, chunks, states[len(chunks)])
        for start, chunks, own in endings:
            boundaries = self.closers if own.next_sounds is None else self._inflecting
            fitting, others = self._split(followers, boundaries, own.following) if own.following else (followers,) * 2
            fitting = fitting._replace(next_sounds=own.next_sounds, binding=own.where == ALWAYS)
            if fitting.affixes != frozenset() or not own.following:
                self._leave(path(states[start], start, chunks)[-1], fitting, cost)
            followers = others if own.where == ALWAYS else followers
        self._leave(states[-1], followers, cost)
        return states

    def _work_out_options(
        self, letter: str, chunk: Chunk, free: bool, divisible: bool, terms: Terms
    ) -> list[tuple[Chunk, float]]:
        """The stress may be demoted, and where the lexicon marks syllables, a boundary may fall at the stem's edges."""
        is_primary = any(map(self._notation.is_primary, chunk))
        options, demoted = {chunk: terms.stressed_cost * is_primary}, terms.demoted_cost * is_primary
        if is_primary or SECONDARY in chunk:
            options.setdefault(self._restressed(chunk, True), demoted)
            options.setdefault(self._restressed(chunk, False), demoted + UNMARKED_COST)
        if divisible and self._notation.syllables and chunk:
            bare = tuple(chunk[chunk[0] in MARKS :])
            options |= {own: demoted for own in (bare, (BOUNDARY, *bare)) if own not in options}
        return [((*[FREE] * free, *hints_for(own), letter), cost + terms.letter_cost) for own, cost in options.items()]

    def _restressed(self, chunk: Chunk, secondary: bool) -> Chunk:
        if self._notation.stress == "digits":
            return tuple(s[:-1] + "2" if self._notation.is_primary(s) else s for s in chunk)
        mark = SECONDARY if secondary else BOUNDARY * self._notation.syllables
        return tuple(filter(None, (mark if symbol in (PRIMARY, SECONDARY) else symbol for symbol in chunk)))

    def _stressed_last(self, chunks: Sequence[Chunk], nuclei: list[int]) -> tuple[Chunk, ...]:
        """For a suffix that attracts the stress. Nothing if the last syllable has it already, or none has."""
        stressed = [place for place, chunk in enumerate(chunks) if any(map(self._notation.is_primary, chunk))]
        if len(nuclei) < 2 or not stressed or stressed[-1] > nuclei[-2]:
            return ()
        moved = [self._restressed(chunk, False) for chunk in chunks]
        if self._notation.stress == "digits":
            moved[nuclei[-1]] = tuple(s[:-1] + "1" if s in self._notation.nuclei else s for s in moved[nuclei[-1]])
            return tuple(moved)
        onset = [place for place in range(nuclei[-2] + 1, nuclei[-1] + 1) if chunks[place]]
        place = next((place for place in onset if chunks[place][0] in MARKS), onset[-2:][0])
        moved[place] = (PRIMARY, *(symbol for symbol in moved[place] if symbol not in MARKS))
        return tuple(moved)

    def _work_out_split(
        self, followers: Followers, boundaries: tuple[str, ...], letters: tuple[str, ...] = ()
    ) -> tuple[Followers, Followers]:
        """Those that are affixes with one of the boundaries and first letters, and the rest."""
        every = frozenset((boundary, letter) for boundary in self.closers for letter in self.letters)
        allowed = every if followers.affixes is None else followers.affixes
        chosen = frozenset(pair for pair in allowed if pair[0] in boundaries and (pair[1] in letters or not letters))
        return Followers(chosen, False, False), followers._replace(affixes=allowed - chosen)

    def _leave(self, source: int, followers: Followers, cost: float) -> None:
        is_new, state = self.is_new(followers), self.state(followers)
        self.arcs.append((source, EPSILON, EPSILON, cost, state))
        if not is_new:
            return
        self.finals |= {state: 0.0} if followers.end else {}
        self.copy(state, [TYPED.symbol], state)
        self.arcs += [(state, EPSILON, EPSILON, 0.0, self.opening)] * followers.stems
        firsts: dict[str, list[str]] = {}
        for boundary, letter in sorted(followers.affixes or ()):
            firsts.setdefault(boundary, []).extend([letter] * (letter in self.letters))
        self.copy(state, self.closers if followers.affixes is None else (), self.inside)
        hints = [] if (sounds := followers.next_sounds) is None else [*[FREE] * followers.binding, *hints_for(sounds)]
        for boundary, letters in firsts.items():
            key = "first letter", tuple(letters), tuple(hints)
            is_open = len(letters) == len(self.letters) and not hints
            for letter in letters if self.is_new(key) and not is_open else ():
                self.write(self.state(key), letter, [*hints, letter], 0.0, self.inside)
            self.copy(state, [boundary], self.inside if is_open else self.state(key))
