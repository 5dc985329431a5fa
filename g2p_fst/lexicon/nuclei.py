"""Find the syllable nuclei of a phone alphabet from the words that are written in it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from g2p_fst.symbols import sampa

_SWEEPS = 200
_APART = 0.4  # a vowel has no vowel next to it at least this often; a glide nearly always has one
_TONAL = 0.8  # if this share of the words ends in a digit, digits are tones


def sampa_nuclei(phones: Collection[str], words: Sequence[tuple[str, ...]]) -> frozenset[str]:
    """The vowels of SAMPA and its relatives. Where they disagree about a symbol, its neighbours decide."""
    doubtful = set(filter(sampa.is_doubtful, phones))
    vowels = set(filter(sampa.is_nucleus, phones)) - doubtful
    if sum(word[-1].isdigit() for word in words) >= _TONAL * len(words):
        vowels, doubtful = ({phone for phone in own if not phone.isdigit()} for own in (vowels, doubtful))
    full = vowels - {"6"}  # which is also an r after a vowel
    seen, apart = Counter[str](), Counter[str]()
    for word in words:
        if not doubtful.isdisjoint(word):
            for before, phone, after in zip(("", *word), word, (*word[1:], ""), strict=False):
                if phone in doubtful:
                    seen[phone] += 1
                    apart[phone] += before not in full and after not in full
    return frozenset(vowels | {phone for phone in seen if apart[phone] >= _APART * seen[phone]})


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
