"""Find the syllable nuclei of an unknown phone alphabet from syllabified words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping

_SWEEPS = 200


def learn_nuclei(syllables: Mapping[tuple[str, ...], int], guess: Collection[str]) -> frozenset[str]:
    """The phones that give most of the counted syllables exactly one nucleus. `guess` settles what the data cannot."""
    nuclei = _least_squares(syllables, guess)
    containing = defaultdict(list)
    for syllable in syllables:
        for phone in set(syllable):
            containing[phone].append(syllable)

    def well_formed(phone: str, candidates: frozenset[str]) -> int:
        return sum(syllables[s] for s in containing[phone] if sum(map(candidates.__contains__, s)) == 1)

    improved = True
    while improved:
        improved = False
        for phone in sorted(containing):
            if well_formed(phone, nuclei ^ {phone}) > well_formed(phone, nuclei):
                nuclei, improved = nuclei ^ {phone}, True
    return nuclei


def _least_squares(syllables: Mapping[tuple[str, ...], int], guess: Collection[str]) -> frozenset[str]:
    """Give each phone a share in [0, 1] so that a syllable's shares sum to about 1, by coordinate descent; round.

    Flipping one phone at a time from a poor guess gets stuck on frequent consonants; this convex relaxation does not.
    """
    totals: Counter[str] = Counter()
    together: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for syllable, count in syllables.items():
        for phone in syllable:
            totals[phone] += count
            for other in syllable:
                together[phone][other] += count
    share = {phone: float(phone in guess) for phone in sorted(totals)}
    for _ in range(_SWEEPS):
        for phone in share:
            residual = totals[phone] - sum(count * share[other] for other, count in together[phone].items())
            share[phone] = min(1.0, max(0.0, share[phone] + residual / together[phone][phone]))
    return frozenset(phone for phone in share if share[phone] > 0.5)
