"""The word error rate of a model on acronyms that it may not look up. Only phones count, without ʔ and length."""

import argparse
import tempfile
from pathlib import Path

from harness import distinct_words, error_rates, fst_command, markdown_table, measure, write_words


def without_glottal_stops_and_length(lexicon: Path, copy: Path) -> Path:
    rows = (line.split("\t") for line in lexicon.read_text(encoding="utf-8").splitlines())
    lines = (f"{word}\t{symbols.replace('ʔ', '').replace('ː', '')}\n" for word, symbols, *_ in rows)
    copy.write_text("".join(lines), encoding="utf-8")
    return copy


def error_rate(model: str, reference: Path, scorer: Path) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        words, answers = write_words(folder / "words.txt", distinct_words(reference)), folder / "answers.tsv"
        measure(fst_command("decode", model, words, "--no-lookup"), answers, accepted_statuses=(0, 1))
        simplified = without_glottal_stops_and_length(reference, folder / "reference.tsv")
        return error_rates(scorer, simplified, without_glottal_stops_and_length(answers, answers))["phones"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("references", type=Path, nargs="+", help="lexicons of acronyms, such as de-acronyms/dev.tsv")
    parser.add_argument("--scorer", type=Path, required=True, help="the scoring script")
    parser.add_argument("--model", default="de")
    arguments = parser.parse_args()
    rows = [
        (path.name, str(len(distinct_words(path))), f"{error_rate(arguments.model, path, arguments.scorer):.1f}")
        for path in arguments.references
    ]
    print(markdown_table(("set", "words", "wrong"), rows))


if __name__ == "__main__":
    main()
