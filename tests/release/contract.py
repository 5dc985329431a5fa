"""What a release promises, read off its `fst` command. tools/freeze_release.py records it, and the tests compare."""

import json
import re
import shlex
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pynini

HERE = Path(__file__).parent
FIXTURES = HERE / "fixtures"


def _command_lines(case):
    return [case["run"]] if isinstance(case["run"], str) else case["run"]


CASES = {
    " && ".join(_command_lines(case)): case
    for case in tomllib.loads((HERE / "cases.toml").read_text(encoding="utf-8"))["case"]
}


def observe(fst, case):
    """Runs a case in the current folder. `fst(*arguments)` gives (status, stdout, stderr)."""
    *preparations, last = map(shlex.split, _command_lines(case))
    for arguments in preparations:
        status, _, errors = fst(*arguments)
        assert status == 0, errors
    status, output, errors = fst(*last)
    assert "Traceback" not in errors
    data = Path(case["file"]).read_bytes() if "file" in case else output.encode()
    if "facts" in case:
        report = " ".join(data.decode().split())
        return {"status": status, "output": [fact for fact in case["facts"] if fact in report]}
    return {"status": status, "output": READERS[case.get("read", "table")](data)}


def _pls(data):
    return [
        f"{element.tag} {element.text}"
        for lexeme in ElementTree.fromstring(data).findall("{*}lexeme")
        for element in lexeme
    ]


def _transducer(data):
    model = pynini.Fst.read_from_string(data)
    rows = []
    for word in ("tanka", "shaacil", "oke"):
        lattice = pynini.accep(" ".join(word), token_type=model.input_symbols()) @ model
        paths = pynini.shortestpath(lattice).paths(output_token_type=model.output_symbols())
        rows.append(f"{word}\t{paths.ostring()}\t{float(paths.weight()):.4f}")
    return rows


def _arpa(data):
    """The counts and the unigrams."""
    return sorted(filter(None, data.decode().split("\\2-grams:")[0].splitlines()), key=lambda line: line.split()[1:2])


READERS = {
    "table": lambda data: data.decode().splitlines(),
    "table with comments": lambda data: [line for line in data.decode().splitlines() if not line.startswith("#")],
    "json": lambda data: _without_times_and_sizes(json.loads(data)),
    "json lines": lambda data: [json.loads(line) for line in data.splitlines()],
    "pls": _pls,
    "transducer": _transducer,
    "arpa": _arpa,
}


def _without_times_and_sizes(value):
    if isinstance(value, dict):
        return {
            key: _without_times_and_sizes(item) for key, item in value.items() if not re.search("second|bytes", key)
        }
    return list(map(_without_times_and_sizes, value)) if isinstance(value, list) else value


def interface(fst):
    """Each command's arguments and options, from its help."""
    names = re.findall(r"^  ([a-z-]+)  ", fst("--help")[1].split("Commands:")[1], re.MULTILINE)
    return {name: command_interface(fst, name) for name in names}


def command_interface(fst, name):
    text, options = fst(name, "--help")[1], {}
    for entry in re.split(r"\n  (?=-)", text.split("\nOptions:")[1])[1:]:
        heading = re.split(r"  |\n", entry)[0]
        flags, value = re.fullmatch(r"((?:-[\w-]+(?:, | / )?)+) ?(.*)", heading).groups()
        bounds = re.search(r"\[(?:([\d.]+)<=x<=([\d.]+)|x>=([\d.]+))[];]", "".join(entry.split()))
        for flag in re.findall(r"-[\w-]+", flags):
            options[flag] = {
                "takes_value": bool(value),
                "required": "required]" in entry,
                "choices": value.strip("[]").split("|") if "|" in value else None,
                "range": bounds and [float(bounds[1] or bounds[3]), float(bounds[2]) if bounds[2] else None],
            }
    return {"arguments": text.split("\n\n")[0].split("[OPTIONS]")[1].split(), "options": options}
