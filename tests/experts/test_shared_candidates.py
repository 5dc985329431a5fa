import pytest

from fst.machine import Machine, symbol_table
from fst.openfst import accepts_all_at_no_cost
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.shared_candidates import share_candidates
from g2p_fst.model import open_decoder
from g2p_fst.progress import Silent
from tests import toy


@pytest.mark.parametrize(
    ("name", "text", "is_shared"),
    [
        ("phonology.rules", "n -> m / _ {p .}\ns -> ʃ / _ i\n", True),
        ("phonology.rules", "optional k -> x / _ e <0.5>\n", False),
        ("spelling.rules", "c -> s\n", False),
    ],
)
def test_an_edit_gives_the_answers_of_a_fresh_model(grammar, monkeypatch, name, text, is_shared):
    def answers(decoder):
        rows = decoder.decode(list(toy.TEST), Request()).rows
        return list(zip(rows.words.tolist(), rows.texts, rows.costs.tolist(), strict=True))

    (grammar / "phonology.rules").write_text("l -> n / _ #\n")
    share_candidates(None, earlier := open_decoder(grammar, Silent()))
    before = answers(earlier)
    (grammar / name).write_text(text)
    expected = answers(open_decoder(grammar, Silent()))
    share_candidates(earlier, later := open_decoder(grammar, Silent()))
    assert bool(later.rescored.remembered) == is_shared
    if is_shared:
        monkeypatch.setattr(later.rescored, "candidates", lambda *_: pytest.fail("it searched again"))
    assert answers(later) == expected != before


def test_a_machine_that_refuses_some_string_has_a_say():
    table = symbol_table("ab")
    arcs = [(0, "a", "a", 0.0, 1), (0, "b", "a", 0.0, 0), (1, "a", "b", 0.0, 1)]
    assert not accepts_all_at_no_cost(Machine.from_arcs(arcs, {0: 0.0, 1: 0.0}, table, table))
    assert accepts_all_at_no_cost(Machine.from_arcs([*arcs, (1, "b", "b", 0.0, 0)], {0: 0.0, 1: 0.0}, table, table))
