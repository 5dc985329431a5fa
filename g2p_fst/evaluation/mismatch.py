"""Signs that a reference is in another notation than the model, so that right answers would count as errors."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, pairwise

from g2p_fst.symbols.levels import LEVELS
from g2p_fst.symbols.notation import PRIMARY

_Pronunciations = Sequence[tuple[str, ...]]

_PLAIN = str.maketrans("ɡːˈˌ", "g:',", "\u035c\u0361\u032f")
_FOREIGN_SHARE, _FOREIGN_PHONES = 0.2, 3  # a model that merely errs misses fewer of the reference's phones
_CUT_SHARE = 0.01
_EXAMPLES = 5
_STRESS = re.compile(f"{PRIMARY}|[A-Z]{{2}}1")


def mismatches(reference: _Pronunciations, guesses: _Pronunciations) -> Iterator[str]:
    if not guesses:
        return
    expected, guessed = (list(map(LEVELS["phones"], own)) for own in (reference, guesses))
    wanted, given = Counter(chain.from_iterable(expected)), Counter(chain.from_iterable(guessed))
    missing = [phone for phone, _ in wanted.most_common() if phone not in given]
    spare = [phone for phone, _ in given.most_common() if phone not in wanted]
    by_plain_form = {phone.translate(_PLAIN): phone for phone in reversed(spare)}
    twins = {phone: twin for phone in missing if (twin := by_plain_form.get(phone.translate(_PLAIN)))}
    if twins:
        pairs = [f"{_spelt(phone, twin)} for {_spelt(twin, phone)}" for phone, twin in twins.items()]
        yield f"the reference writes the model's phones in another way, which counts as an error: {_some(pairs)}"
    foreign = [phone for phone in missing if phone not in twins]
    uncut = _joined(foreign, guessed) or [phone for phone in foreign if len(phone) > 3 and _made_of(phone, given)]
    cut = _joined(spare, expected)
    if sum(map(wanted.__getitem__, uncut)) >= _CUT_SHARE * wanted.total() > 0:
        yield f"the reference has one symbol where the model has several, which counts as an error: {_some(uncut)}"
    elif sum(map(given.__getitem__, cut)) >= _CUT_SHARE * given.total() > 0:
        yield f"the model has one symbol where the reference has several, which counts as an error: {_some(cut)}"
    share = sum(wanted[phone] for phone in foreign if phone not in uncut) / max(wanted.total(), 1)
    if len(foreign) >= _FOREIGN_PHONES and share >= _FOREIGN_SHARE:
        yield (
            f"the reference seems to be in another alphabet: {share:.0%} of its phones are in no guess, "
            f"such as {_some(foreign)}"
        )
    if _marks_stress(reference) and not _marks_stress(guesses):
        yield "the reference marks stress and the model does not, so only the level phones is a fair measure"


def _joined(phones: Collection[str], words: _Pronunciations) -> list[str]:
    """The phones that these words write as two."""
    pairs = {(first + second).translate(_PLAIN) for first, second in set(chain.from_iterable(map(pairwise, words)))}
    return [phone for phone in phones if phone.translate(_PLAIN) in pairs]


def _made_of(symbol: str, phones: Collection[str]) -> bool:
    return set(symbol) <= set("".join(phones) + "ˈˌ.")


def _marks_stress(words: _Pronunciations) -> bool:
    return any(map(_STRESS.fullmatch, set(chain.from_iterable(words))))


def _spelt(phone: str, twin: str) -> str:
    """With the code points that tell it from its twin."""
    codes = " ".join(f"U+{ord(character):04X}" for character in phone if character not in twin)
    return f"{phone} ({codes})" if codes else phone


def _some(examples: list[str]) -> str:
    return ", ".join(examples[:_EXAMPLES])
