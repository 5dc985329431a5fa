"""Why a pronunciation has no path."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import takewhile

from fst.cascade import Cascade
from fst.layout import Strings
from fst.strings import unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.routes import FRONT_BEAM, proposing
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SETTLED
from g2p_fst.symbols.tags import is_tag
from g2p_fst.symbols.transcription import Transcription

VARIANTS = 100


def obstacle(archive: Archive, names: list[str], word: Strings, expected: Transcription) -> str:
    """Names the machine that stands in the way of `expected`, which must have no path through the stages `names`."""
    import pynini

    from fst.openfst import to_pynini

    preimage = to_pynini(expected.acceptor(archive.symbols), symbols=False)
    while STAGES[name := names[-1]].writes == "symbols":
        names, offered = names[:-1], _offered(archive, names[:-1], word, expected)
        if name == "stress" and not offered.total and (rule := _stressing_rule(archive, names, word, expected)):
            return f"The machine `stress` forbids it. This rule decides:\n  {rule}"
        if name in archive.manifest.steps or STAGES[name].constraint:
            preimage = pynini.compose(to_pynini(archive.machines[name], symbols=False), preimage).project("input")
        if offered.total or not preimage.num_states():
            return f"The machine `{name}` forbids it.{_rule_at_fault(archive, name, offered, expected)}"
    lengths = range(1, len(expected.symbols) + 1)
    reached = bisect_left(lengths, True, key=lambda n: not _offered(archive, names, word, expected, n).total)
    if reached == len(expected.symbols):
        detail = "they always give more symbols"
    elif reached:
        detail = f"they can give {' '.join(expected.symbols[:reached])}, but not {expected.symbols[reached]} after that"
    else:
        detail = f"they cannot give {expected.symbols[0]} at the start"
    name = "ngram" if "ngram" in names else name
    return f"The machine `{name}` forbids it. It has no such reading of these letters: {detail}."


def _offered(
    archive: Archive, names: list[str], word: Strings, expected: Transcription, prefix: int | None = None
) -> Strings:
    """The best output of these stages that matches, if there is one."""
    machines, core = [archive.machines[name] for name in names], names.index("ngram") if "ngram" in names else 0
    outputs, backoff = machines[-1].outputs, "ngram" in names and archive.manifest.backoff
    wanted = expected.acceptor(outputs, (*archive.passing(), *filter(is_tag, outputs)), prefix)
    cascade = Cascade([*machines, wanted], core, backoff, unpruned=proposing(names))
    return cascade.search(word, 1, archive.manifest.beam, FRONT_BEAM).outputs


def _stressing_rule(archive: Archive, names: list[str], word: Strings, expected: Transcription) -> str | None:
    """Where the stages `names` give the expected syllables with no stress: the line that stresses them otherwise."""
    if "stress" not in archive.manifest.steps or PRIMARY not in expected.symbols:
        return None
    bare = (BOUNDARY * (BOUNDARY in expected.symbols) if symbol in MARKS else symbol for symbol in expected.symbols)
    unstressed = Transcription(" ".join(bare).removeprefix(f"{BOUNDARY} "), archive.symbols[1:])
    strings, deciding = _offered(archive, names, word, unstressed), None
    for rule, machine in archive.steps("stress") if strings.total else ():
        before, strings = strings, Cascade([machine], 0).search(strings).outputs
        written = [machine.outputs[label] for label in strings.items.tolist()]
        if rule and written != [machine.inputs[label] for label in before.items.tolist()]:
            primary = [symbol for symbol in written if symbol != SETTLED and not is_tag(symbol)]
            if deciding is None or _phones_before_stress(primary) == _phones_before_stress(expected.symbols):
                deciding = rule
    return deciding


def _phones_before_stress(symbols: Sequence[str]) -> int:
    return sum(symbol not in MARKS for symbol in takewhile(PRIMARY.__ne__, symbols))


def _rule_at_fault(archive: Archive, name: str, strings: Strings, expected: Transcription) -> str:
    for rule, machine in archive.steps(name) if strings.total else ():
        strings = Cascade([machine], 0).search(strings, max(1, VARIANTS // max(1, strings.total))).outputs
        written = ([machine.outputs[label] for label in labels] for labels in unpack(strings))
        results = ([own for own in result if not is_tag(own) and own != SETTLED] for result in written)
        if not rule and not strings.total:
            break
        if rule and not any(map(expected.matches, results)):
            return f" This rule {'changes' if strings.total else 'rejects'} it:\n  {rule}"
    return ""
