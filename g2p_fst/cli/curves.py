"""`fst eval --curve`: which words are learnt, and which are tested."""

import json
import warnings
from pathlib import Path
from typing import Any

from fst.far import is_far
from fst.files import replacing
from g2p_fst.archive.contents import Archive
from g2p_fst.building.folds import build_from_entries
from g2p_fst.cli.console import Console, say
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.errors import InputError
from g2p_fst.evaluation.curve import learning_curve
from g2p_fst.evaluation.curve_views import curve_page, curve_text
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.lexicon.entries import Entry, Format
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.lexicon.splits import Split, folds
from g2p_fst.progress import G2PWarning, count_of

PARTS = 5
SMALL_LEXICON = 5_000
"""In a larger one, one shuffle or one held-out part is enough."""


def plot_curve(model: str, reference: Path | None, shared: dict[str, Any]) -> None:
    console, seed = Console(), shared["seed"] or 0
    grammar, lexicon = _lexicon_of(model, None if reference else shared["lexicon_format"], console)
    tested = read_lexicon(reference, shared["lexicon_format"]) if reference else []
    withheld = {entry.word.lower() for entry in tested}
    others = [entry for entry in lexicon if entry.word.lower() not in withheld]
    splits: list[Split]
    if tested and not shared["folds"] and 2 * len(others) > len(lexicon):
        if shared["split"]:
            raise InputError("--split needs cross-validation", hint="Add --folds K, or leave REFERENCE out.")
        if len(others) < len(lexicon):
            console.note(
                f"Left out of training: {count_of(len(lexicon) - len(others), 'entry', 'entries')} of test words."
            )
        splits = [(others, tested)] * (PARTS if len(others) < SMALL_LEXICON else 1)
    else:
        if not (lexicon := tested or lexicon):
            raise InputError("it has no lexicon to learn from", model, hint="Name one as REFERENCE.")
        parts = list(folds(lexicon, shared["folds"] or PARTS, shared["split"] == "stems", seed))
        splits = parts if shared["folds"] or len(lexicon) < SMALL_LEXICON else parts[:1]
        console.note(f"Holding out {len(splits)} of {len(parts)} parts of {reference or 'the lexicon'} in turn.")

    def train(entries: list[Entry]) -> Decoder:
        with warnings.catch_warnings(action="ignore", category=G2PWarning):  # about parts that the user never sees
            return Decoder(build_from_entries(entries, grammar, False, console))

    size = len({entry.word.lower() for entry in lexicon})
    curve = learning_curve(train, splits, size, shared["level"], seed, console)
    print(json.dumps(curve.as_dict()) if shared["as_json"] else curve_text(curve))
    if shared["html"]:
        with replacing(shared["html"]) as file:
            file.write(curve_page(curve, f"Learning curve of {Path(model).name}").encode(errors="replace"))
        say(f"Wrote {shared['html']}")


def _lexicon_of(model: str, lexicon_format: Format, console: Console) -> tuple[str | None, list[Entry]]:
    """Also the grammar, if the model is one."""
    path = Path(model)
    if not path.is_file() or path.suffix == ".toml":
        grammar = open_grammar(model)
        phones = list(read_inventory(grammar.file("phones.txt")).features)
        return model, [entry for file in grammar.lexicons() for entry in read_lexicon(*file, phones=phones)]
    if not is_far(path):
        return None, read_lexicon(path, lexicon_format)
    console.note("An archive does not keep its grammar files, so only its listed words are learnt from.")
    return None, list(Lookup(Archive.read(path)).lexicon)
