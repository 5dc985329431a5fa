"""One stage or one rule, written for another toolkit."""

from pathlib import Path

from fst import binary
from fst.att import att_pieces
from fst.files import replacing
from fst.symbol_names import escaped
from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError


def write_machine(archive: Archive, name: str, output: Path) -> None:
    """As AT&T text or as an OpenFst binary, by the output's suffix."""
    if output.suffix.lower() not in (".att", ".fst"):
        raise InputError("the name must end in .att (AT&T text) or .fst (OpenFst binary)", output)
    _, machine = archive.machine_named(name)
    pieces = att_pieces(machine) if output.suffix.lower() == ".att" else binary.machine_pieces(escaped(machine))
    with replacing(output) as file:
        file.writelines(pieces)
