from dataclasses import replace

import pytest

import g2p_fst
from g2p_fst.archive import stages
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.building.builders import BUILDERS
from tests.release.contract import FIXTURES


def test_every_stage_has_a_builder_and_every_builder_a_stage():
    assert BUILDERS.keys() == STAGES.keys()


def test_the_formula_has_the_order_of_the_table():
    (formula,) = (paragraph for paragraph in stages.__doc__.split("\n\n") if "∘" in paragraph)
    names = [name.strip() for name in formula.split("∘")]
    assert names == [name for name in STAGES if name in names]
    assert all(name in names or f"`{name}`" in stages.__doc__ for name in STAGES)


def test_a_stage_needs_only_one_that_can_be_left_out():
    assert {stage.needs for stage in STAGES.values() if stage.needs} <= set(stages.OPTIONAL)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("bare", "spelling ∘ ngram ∘ chunks ∘ syllables ∘ stress"),
        ("rules", "spelling ∘ syllables ∘ stress ∘ phonology"),
        ("words", "spelling ∘ morphology ∘ ngram ∘ chunks ∘ morphemes ∘ syllables ∘ stress ∘ phonology"),
    ],
)
def test_format_1_gets_the_order_of_its_time(name, formula):
    archive = Archive.read(FIXTURES / f"{name}.far")
    assert (archive.manifest.format, archive.formula()) == (1, formula)


def test_a_stage_from_a_later_version_is_not_passed_over(model, tmp_path):
    archive = Archive.read(model.path)
    manifest = replace(archive.manifest, stages=[*archive.manifest.stages, "sandhi"])
    Archive(manifest, archive.machines | {"sandhi": archive.machines["stress"]}).write(tmp_path / "later.far")
    with pytest.raises(g2p_fst.InputError, match="stage 'sandhi'.*upgrade"):
        g2p_fst.load(tmp_path / "later.far")
