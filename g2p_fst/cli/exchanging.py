"""`fst import` and `fst completion`."""

from pathlib import Path

import click

from g2p_fst.cli.console import PATH, Console, check_writable, say


@click.command("import")
@click.argument("source", metavar="MODEL.fst", type=PATH)
@click.option("-o", "--output", metavar="OUT.far", type=PATH, required=True, help="The archive to write.")
def import_model(source: Path, output: Path) -> None:
    """Turn a Phonetisaurus model into an archive that gives the same answers.

    Example: fst import train/model.fst -o model.far
    """
    from g2p_fst.exchange import phonetisaurus

    check_writable(output)
    with Console().task("Importing"):
        phonetisaurus.import_model(source).write(output)
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB)")


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script with which a shell completes commands and options.

    Example: eval "$(fst completion bash)"
    """
    from click.shell_completion import BashComplete, FishComplete, ZshComplete

    completer = {"bash": BashComplete, "zsh": ZshComplete, "fish": FishComplete}[shell]
    print(completer(context.find_root().command, {}, "fst", "_FST_COMPLETE").source())
