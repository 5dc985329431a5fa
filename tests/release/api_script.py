"""A program for the Python API of release 7c98656. Run in a copy of fixtures/, it prints what it saw as JSON."""

import dataclasses
import json
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import pynini

import g2p_fst
from g2p_fst import G2PWarning, InputError, Model, Pronunciation


def described(pronunciations):
    assert all(isinstance(one, Pronunciation) and isinstance(one.symbols, tuple) for one in pronunciations)
    return [
        f"{one} | {'/'.join(one.symbols)} | {one.cost:.4f} {one.probability:.4f} {one.source}" for one in pronunciations
    ]


def raised(kind, function, *arguments):
    try:
        function(*arguments)
    except kind as error:
        return error
    raise AssertionError(f"{function} raised no {kind}")


def in_another_process(model, word):
    program = f"import pickle, sys; print(pickle.load(sys.stdin.buffer).pronounce({word!r})[0])"
    command = [sys.executable, "-X", "utf8", "-c", program]
    return (
        subprocess.run(command, input=pickle.dumps(model), stdout=subprocess.PIPE, check=True).stdout.decode().strip()
    )


seen = {}
words, expert = g2p_fst.load("words.far"), g2p_fst.load(model=Path("expert.far"))
listed = Path("lexicon.tsv").read_text(encoding="utf-8").split("\t")[0]
assert isinstance(words, Model)
seen["path"] = Path(words.path).name
seen["pronounce"] = described(words.pronounce("tankal", 3))
seen["exception"] = described(words.pronounce(word="oke", n=2))
seen["listed"] = described(words.pronounce(listed))
seen["predicted"] = described(words.pronounce(listed, exact=True, lookup=False))
seen["experts"] = described(expert.pronounce("cemila", n=2))
seen["fast"] = described(expert.pronounce("cemila", n=2, fast=True))
seen["frozen"] = bool(raised(dataclasses.FrozenInstanceError, setattr, words.pronounce("oke")[0], "cost", 1))

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    batch = expert.pronounce_all(iter(["tanka", "тк", listed]), 2, exact=False, lookup=True, fast=False, jobs=2)
seen["pronounce_all"] = list(map(described, batch))
seen["warned"] = any(issubclass(warning.category, G2PWarning) for warning in caught)

lattice = expert.lattice("cemila", n=3, exact=False)
assert isinstance(lattice, pynini.Fst)
paths = lattice.paths(output_token_type=lattice.output_symbols() or lattice.input_symbols()).items()
seen["lattice"] = sorted(f"{symbols} {float(weight):.4f}" for _, symbols, weight in paths)

seen["analyze"] = [
    {
        "text": str(analysis),
        "segmented": analysis.segmented,
        "cost": analysis.cost,
        "morphs": [f"{m.surface}|{m.kind}|{m.form}|{m.gloss}|{m.lemma}" for m in analysis.morphs],
    }
    for word in ("shatulunle", "pemsu")
    for analysis in words.analyze(word, n=1)
]
seen["explain"] = "ˈ t a ŋ . k a" in str(words.explain("tanka", expect="t a ŋ ˈ k a"))

seen["unpickled"] = described(pickle.loads(pickle.dumps(expert)).pronounce("cemila"))
seen["unpickled elsewhere"] = in_another_process(g2p_fst.load("rules"), "tanka")

trained = g2p_fst.train(
    "lexicon.tsv", "trained.far", grammar="words", dev="reference.tsv", order=3, max_ngrams=2000,
    without=["morphology"], best=False,
)  # fmt: skip
seen["train"] = [Path(trained.path).name, str(trained.pronounce("qanka")[0])]
seen["compile"] = described(g2p_fst.compile("rules").pronounce("cisu"))
seen["compile to a file"] = Path(g2p_fst.compile(grammar="rules", output="compiled.far").path).name

raised(InputError, words.pronounce, "тк")
raised(InputError, expert.analyze, "tanka")
raised(InputError, g2p_fst.load, "missing.far")
Path("rules/phonology.rules").write_text("# A class that does not exist.\nn -> m / _ Labial\n")
error = raised(InputError, g2p_fst.compile, "rules")
seen["error"] = [Path(error.path).name, error.line, error.column, error.text, "Labial" in error.cause]
assert hasattr(error, "hint") and f"phonology.rules:{error.line}:{error.column}: {error.cause}" in str(error)

print(json.dumps(seen))
