import pytest

from g2p_fst.explaining.morph_tree import Branch, morph_tree
from g2p_fst.morphology.analyzer import Morph

KINDS = {"ver": "unstressed", "ung": "suffix", "s": "link", "e": "ending"}


def bracketed(node):
    return f"[{' '.join(map(bracketed, node.children))}]" if isinstance(node, Branch) else node.surface


@pytest.mark.parametrize("tree", ["tag", "[tag e]", "[[[[ver sicher] ung] s tag] e]"])
def test_the_morphs_are_bracketed(tree):
    morphs = [Morph(own, KINDS.get(own, "stem"), own, "") for own in tree.replace("[", "").replace("]", "").split()]
    assert bracketed(morph_tree(morphs)) == tree
