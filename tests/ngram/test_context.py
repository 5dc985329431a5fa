import numpy as np

from fst.machine import Machine
from fst.openfst import to_pynini
from fst.strings import unpack
from g2p_fst.ngram import context
from g2p_fst.symbols.orthography import Orthography
from tests import oracle, toy


def test_the_machine_marks_what_training_marks():
    words = [*toy.DEV, "t", "a", "tt", "ata"]
    alphabet = Orthography().alphabet(words)
    marked = context.marked_alphabet(alphabet)
    vowels = np.array([letter in toy.VOWELS for letter in alphabet] + [False])
    ngram = Machine.from_arcs([(0, name, name, 0, 0) for name in marked[1:]], {0: 0}, marked, marked)
    machines = [to_pynini(context.context_machine(vowels, alphabet, ngram))]
    rows = unpack(context.mark(Orthography().encode(words, alphabet), vowels, alphabet))
    texts = [" ".join(marked[label] for label in row) for row in rows]
    assert texts[-4:] == ["t", "a", "t t", "a t+V a"]
    assert [oracle.best_strings(machines, word, 2) for word in words] == [[(text, 0)] for text in texts]
