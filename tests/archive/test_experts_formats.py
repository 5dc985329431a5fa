"""Experts files of earlier formats, made from the one that the frozen release wrote."""

import io
import json
import shutil

import numpy as np
import pytest

import g2p_fst
from g2p_fst.experts.storage import FORMAT_VERSION, TrainedExperts
from tests.release.contract import FIXTURES

FORMAT_2 = (FIXTURES / "expert" / "experts.npz").read_bytes()
FACTS = json.loads(np.load(io.BytesIO(FORMAT_2))["facts"].tobytes())
WORDS = ["kaanishel", "xoce", "tulpamin"]


def with_facts(**changes):
    """And only the first tagger: format 1 had none with decoders."""
    arrays = {name: array for name, array in np.load(io.BytesIO(FORMAT_2)).items() if not name.startswith("1/")}
    arrays["facts"] = np.frombuffer(json.dumps(FACTS | {"members": 1} | changes).encode(), np.uint8)
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def pronounced(packed, folder):
    shutil.copytree(FIXTURES / "expert", folder)
    (folder / "experts.npz").write_bytes(packed)
    return g2p_fst.compile(folder, folder / "model.far").pronounce_all(WORDS, 3, lookup=False)


def test_format_2_keeps_its_weights_under_their_new_names():
    assert FACTS["format"] == 2
    trained, weights = TrainedExperts.unpack(FORMAT_2), dict(FACTS["weights"])
    weights["phone-prior"] = weights.pop("phones-refund")
    assert (trained.weights, list(trained.calibration)) == (weights, FACTS["calibration"])
    assert TrainedExperts.unpack(trained.pack()).weights == weights


@pytest.mark.parametrize("version", [1, 2])
def test_a_file_from_before_the_phone_ngrams_decodes_as_if_what_it_lacks_were_zero(tmp_path, version):
    weights = {name: weight for name, weight in FACTS["weights"].items() if not name.startswith("phones")}
    calibration = FACTS["calibration"][:3]
    old = with_facts(format=version, weights=weights, calibration=calibration)
    zeroed = with_facts(weights=weights | {"phones": 0, "phones-refund": 0}, calibration=[*calibration, 0])
    answers = pronounced(old, tmp_path / "old")
    assert answers == pronounced(zeroed, tmp_path / "zeroed")
    assert answers != pronounced(with_facts(), tmp_path / "whole")


def test_a_later_format_is_refused(tmp_path):
    with pytest.raises(g2p_fst.InputError, match="made by a newer g2p-fst"):
        pronounced(with_facts(format=FORMAT_VERSION + 1), tmp_path / "later")
