"""`fst analyze`, `fst generate` and `fst productivity`."""

import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from fst.files import replacing
from g2p_fst.archive.contents import Archive
from g2p_fst.building.locate import archive_of
from g2p_fst.cli.console import PATH, Console, check_writable, model_argument, say
from g2p_fst.cli.decoding import NBEST, Complaints, files_argument, word_batches, words_option
from g2p_fst.decoding.streaming import batched
from g2p_fst.errors import InputError

BATCH = 2000


@click.command()
@model_argument
@files_argument
@words_option
@click.option("-n", "--nbest", "n", metavar="N", type=NBEST, default=1, help="Analyses for each word.")
@click.option(
    "--choose",
    type=click.Choice(["weights", "fewest", "heuristic"]),
    default="weights",
    help="Rank by cost (the default), by fewest segments, or by Demberg's heuristic.",
)
@click.option("--lemmas", is_flag=True, help="Print word<TAB>lemma<TAB>UPOS<TAB>features<TAB>cost instead.")
def analyze(model: str, files: Sequence[Path], words: Sequence[str], n: int, choose: str, lemmas: bool) -> None:
    """Analyse words into morphemes. Prints word<TAB>seg+ment+ed<TAB>analysis<TAB>cost.

    Example: fst analyze de -w Abteilungen -n 3
    """
    from g2p_fst.morphology.analyzer import Analyzer
    from g2p_fst.morphology.disambiguation import CANDIDATES, CHOICES

    if lemmas:
        if choose in CHOICES:
            raise InputError(f"--lemmas ranks by cost, and cannot be used with --choose {choose}")
        _print_lemmas(Archive.read(archive_of(model, Console())), files, words, n)
        return
    analyzer, complaints = Analyzer(Archive.read(archive_of(model, Console()))), Complaints()
    rank, wanted = (CHOICES[choose], max(n, CANDIDATES)) if choose in CHOICES else (list, n)
    for batch in word_batches(files, words, max(1, BATCH // wanted)):
        found, problems = analyzer.analyze_and_report(batch, wanted)
        for word, analyses in zip(batch, found, strict=True):
            sys.stdout.writelines(f"{word}\t{one.segmented}\t{one}\t{one.cost:.2f}\n" for one in rank(analyses)[:n])
        sys.stdout.flush()
        complaints.report(batch, problems)
    complaints.conclude()


def _print_lemmas(archive: Archive, files: Sequence[Path], words: Sequence[str], n: int) -> None:
    from g2p_fst.morphology.lemmas import CANDIDATES, Lemmatizer

    lemmatizer, complaints = Lemmatizer(archive), Complaints()
    for batch in word_batches(files, words, max(1, BATCH // max(n, CANDIDATES))):
        found, problems = lemmatizer.lemmatize(batch, n)
        for word, own in zip(batch, found, strict=True):
            sys.stdout.writelines(f"{word}\t{one.lemma}\t{one.upos}\t{one.features}\t{one.cost:.2f}\n" for one in own)
        sys.stdout.flush()
        complaints.report(batch, problems)
    complaints.conclude()


@click.command()
@model_argument
@click.argument("lemmas", metavar="LEMMA...", nargs=-1, required=True)
def generate(model: str, lemmas: Sequence[str]) -> None:
    """Inflect lemmas. Prints lemma<TAB>form<TAB>UPOS<TAB>features<TAB>symbols.

    Example: fst generate de Gasthaus anfangen
    """
    from g2p_fst.model import open_decoder, pronounced_paradigms
    from g2p_fst.morphology.lemmas import Lemmatizer

    decoder, complaints = open_decoder(model, Console()), Complaints()
    lemmatizer = Lemmatizer(decoder.archive)
    for batch in word_batches((), lemmas, 1):
        (forms,), problems = pronounced_paradigms(lemmatizer, decoder, batch)
        sys.stdout.writelines(
            f"{one.lemma}\t{one.form}\t{one.upos}\t{one.features}\t{' '.join(one.symbols)}\n" for one in forms
        )
        complaints.report(batch, problems)
    complaints.conclude()


@click.command()
@click.argument("grammar")
@click.argument("corpora", metavar="CORPUS...", nargs=-1, required=True, type=PATH)
@click.option("-o", "--output", metavar="FILE", type=PATH, help="Write the table here, not to standard output.")
def productivity(grammar: str, corpora: Sequence[Path], output: Path | None) -> None:
    """Count each affix's types, tokens and hapaxes in text or frequency lists, and work out its cost.

    Example: fst productivity mine news.txt -o mine/morphology/productivity.tsv
    """
    from g2p_fst.grammar.folder import open_grammar
    from g2p_fst.lexicon.corpus import count_words
    from g2p_fst.morphology.compiling import analyzer_of
    from g2p_fst.morphology.productivity import measure, table
    from g2p_fst.morphology.tables import read_morphology

    if output:
        check_writable(output)
    counts = sum(map(count_words, corpora), Counter[str]())
    if not counts:
        raise InputError("the corpus has no words", corpora[0])
    # With flat weights, so that the new table does not depend on the old one.
    analyzer = analyzer_of(grammar, use_productivity=False)
    batches, analysed = list(batched(counts, BATCH)), []
    with Console().task("Analysing", len(batches)) as tick:
        for batch in batches:
            found = zip(batch, analyzer.analyze(batch), strict=True)
            analysed += [(analyses[0], counts[word]) for word, analyses in found if analyses]
            tick()
    say(
        f"{counts.total():,} words, {len(counts):,} different; {len(counts) - len(analysed):,} of those cannot be read."
    )
    text = table(measure(read_morphology(open_grammar(grammar), use_productivity=False).affixes, analysed))
    if output is None:
        sys.stdout.write(text)
        return
    with replacing(output) as file:
        file.write(text.encode())
    say(f"Wrote {output}")
