"""The papers' findings, on open data: each experiment is one call of `fst compare`.

python benchmarks/baselines.py DATA_FOLDER [--only EXPERIMENT...]
"""

import argparse
import json
import tempfile
from pathlib import Path

from harness import describe_machine, fst_command, markdown_table, measure

GERMAN = "{data}/de-marytts/train.tsv --test {data}/de-marytts/test.tsv --grammar de"
ENGLISH = "{data}/en-nettalk/nettalk.data --grammar en"
NO_STRESS = "tree:stress=no,amsp-tree:stress=no"
CLASSES = ("dimensions=3:classes=0", "dimensions=3", "classes=0", "counts=tokens", "counts=types")
CONSTRAINTS = ("both", "stress", "syllables", "none")
EXPERIMENTS = {
    "german": f"{GERMAN} --systems all",
    "english": f"{ENGLISH} --systems ngram,ngram:constraints=none,igtree,mgs,magys,tree,amsp-tree,{NO_STRESS}",
    "nettalk": "{scratch}/nettalk.tsv --folds 10 --systems ngram,ngram-schmid,ngram-variant",
    "windows": "{data}/en-nettalk/train.tsv --test {data}/en-nettalk/test.tsv --systems table-lookup,ib1-ig,backprop",
    "constraints": f"{GERMAN} --systems " + ",".join(f"ngram:constraints={name}" for name in CONSTRAINTS),
    "wiktionary": "{data}/de-wiktionary/train.tsv --test {data}/de-wiktionary/test.tsv --grammar de "
    "--systems ngram,ngram:constraints=none,ngram:order=5,ngram:order=5:constraints=none,igtree,mgs,magys",
    "options": f"{GERMAN} --systems {NO_STRESS},mgs:adaptive=no,magys:adaptive=no,rule-stress:morphology=no",
    "classes": f"{GERMAN} --systems " + ",".join(f"syllable-classes:{options}" for options in CLASSES),
    "german-segmenters": f"{GERMAN} --systems ngram,tree --segmenters all --boundaries {{data}}/de-boundaries/test.tsv",
    "english-segmenters": f"{ENGLISH} --systems ngram --segmenters all --boundaries {{data}}/en-segments/test.tsv",
}
HEADER = ("system", "phones", "stress", "exact", "phone error", "p against the first", "seconds", "MB", "learnt")


def system_rows(report: dict) -> list[list[str]]:
    first = next(iter(report["systems"]))
    return [
        [
            f"`{name}`",
            *(f"{value:.2f}" for value in (own["phones"], own["stress"], own["exact"], own["phone_error"]["phones"])),
            str(own["p_values"].get(first, "")),
            f"{own['training_seconds'] + own['decoding_seconds']:.1f}",
            f"{own['bytes'] / 1e6:.2f}",
            "; ".join(f"{key} {value}" for key, value in own["details"].items() if not isinstance(value, list)),
        ]
        for name, own in report["systems"].items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        halves = (arguments.data / "en-nettalk" / name for name in ("train.tsv", "test.tsv"))
        Path(scratch, "nettalk.tsv").write_bytes(b"".join(map(Path.read_bytes, halves)))
        for name in arguments.only:
            options = [option.format(data=arguments.data, scratch=scratch) for option in EXPERIMENTS[name].split()]
            measure(fst_command("compare", *options, "--json"), output := Path(scratch, "report.json"))
            report = json.loads(output.read_text(encoding="utf-8"))
            print(f"{name}: {report['words']:,} words", markdown_table(HEADER, system_rows(report)), "", sep="\n\n")
            if scores := report["segmenters"]:
                rows = [[segmenter, *map(str, own.values())] for segmenter, own in scores.items()]
                print(markdown_table(("segmenter", *next(iter(scores.values()))), rows), end="\n\n", flush=True)
    print(describe_machine())


if __name__ == "__main__":
    main()
