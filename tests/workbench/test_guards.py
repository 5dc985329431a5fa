"""Who may ask the workbench, and which files it touches."""

import json
import os
import socket
import stat

from g2p_fst.workbench.actions import ROUTED

SECRET = "hunter2\tx y z\n"
PATHS = ["/", "/report", "/page/main.js", "/editor/index.js", "/api/upload", "/nothing", *(f"/api/{n}" for n in ROUTED)]


def test_only_its_own_page_may_ask(serve):
    running = serve("es")
    for path in PATHS:
        for body in (None, "{}"):
            assert running.request(path, body).status == 401
            assert running.request(f"{path}?token=%C3%A9", body, Cookie=f"g2p-fst-{running.port}=x").status == 401
    opened = running.request(f"/?token={running.token}")
    cookie, *attributes = opened.headers["set-cookie"].split("; ")
    assert opened.status == 200 and {"HttpOnly", "SameSite=Strict"} <= set(attributes)
    assert running.request("/api/state", "{}", Cookie=cookie, Origin=f"http://127.0.0.1:{running.port}").status == 200
    foreign = [{"Host": "example.org"}, {"Host": f"example.org:{running.port}"}, {"Host": "127.0.0.1"}]
    foreign += [{"Origin": own} for own in ("http://example.org", "null", f"http://127.0.0.1:{running.port + 1}")]
    for headers in foreign:
        assert running.request(f"/api/state?token={running.token}", "{}", Cookie=cookie, **headers).status == 403
    assert running.request("/page/main.js", Cookie=cookie, Sec_Fetch_Site="same-site").status == 403
    assert running.request("/page/../actions.py", Cookie=cookie).status == 404
    assert serve("es").token != running.token


def test_requests_have_limits_and_types(serve):
    running = serve("es")
    path = f"/api/pronounce?token={running.token}"
    assert running.request(path, json.dumps({"text": "a" * 70_000})).status == 413
    assert running.request(path, iter([b" " * 40_000, b" " * 40_000])).status == 413
    assert running.request(f"/api/upload?token={running.token}", "", Content_Length=str(10**9)).status == 413
    for body in ("{", "[]", '{"text": 1}', '{"text": "\\ud800"}', '{"word": "a"}', "[" * 50_000, b'{"text": "\xff"}'):
        assert running.request(path, body).status == 400


def test_no_name_or_link_reaches_another_file(serve, copy, tmp_path):
    grammar, secret = copy("es"), tmp_path / "secret.tsv"
    secret.write_text(SECRET)
    (grammar / ".hidden.txt").write_text(SECRET)
    (grammar / "linked.txt").symlink_to(secret)
    (grammar / "dangling.txt").symlink_to(tmp_path / "new.txt")
    (grammar / "outside").symlink_to(tmp_path)
    (grammar / "unsaved").symlink_to(tmp_path)
    running = serve(grammar)
    assert not running.settled()["error"]
    before = set(tmp_path.iterdir())
    names = "../secret.tsv", str(secret), "linked.txt", "dangling.txt", "outside/secret.tsv", ".hidden.txt", "run.py"
    for name in (*names, "tokens/../../new.txt", "a\0.txt"):
        for action, fields in (("read", {}), ("save", {"text": "x", "version": "absent"}), ("open_list", {})):
            status, answer = running.attempt(action, name=name, **fields)
            assert status == 422 and "hunter2" not in str(answer)
    assert running.attempt("save", name="stress.txt", text="x", version="stale")[0] == 422
    (grammar / "exceptions.tsv").unlink()
    (grammar / "exceptions.tsv").symlink_to(secret)
    assert "outside the grammar's folder" in running.settled()["error"]["cause"]
    assert running.attempt("decide", word="a", symbols="a", target="exceptions")[0] == 422
    assert secret.read_text() == SECRET and set(tmp_path.iterdir()) == before


def test_no_edit_makes_the_compile_read_another_file(serve, copy, tmp_path):
    grammar, other = copy("es"), copy("toy")
    (tmp_path / "secret.tsv").write_text(SECRET)
    running, settings = serve(grammar), "format = 1\n"
    for name, text, line in [
        ("grammar.toml", settings + '[[lexicon]]\npath = "../secret.tsv"\n', 3),
        ("grammar.toml", settings + f'[[lexicon]]\npath = "{tmp_path}/secret.tsv"\n', 3),
        ("grammar.toml", settings + '[[lexicon]]\npackage = "json"\npath = "tool.py"\n', 4),
        ("grammar.toml", settings + '[[stage]]\nafter = "phonology"\npath = "../secret.tsv"\n', 4),
        ("grammar.toml", settings + 'extends = "../toy"\n', 2),
        ("phonology.rules", "include ../secret.tsv\n", 1),
        ("examples.tsv", "include ../secret.tsv\n", 1),
    ]:
        original = running.ask("read", name=name)["text"]
        state = running.save(name, text)
        assert (state["error"]["file"], state["error"]["line"]) == (name, line)
        assert "outside the grammar's folder" in state["error"]["cause"] and "hunter2" not in str(state)
        assert not running.save(name, original)["error"]
    (tmp_path / "child").mkdir()
    (tmp_path / "child/grammar.toml").write_text(settings + 'extends = "../toy"\n')
    state = serve("child", "--allow", other).settled()
    assert not state["error"] and state["lexicon"] == "toy/lexicon.tsv"


def test_a_shipped_grammar_and_an_archive_are_read_only(serve, model, fst, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, word in (("es", "tomate"), (model.path, "mana")):
        running = serve(name)
        command = running.settled()["copying"].split()
        assert running.attempt("save", name="stress.txt", text="", version="absent")[0] == 422
        assert running.attempt("decide", word="a", symbols="a", target="exceptions")[0] == 422
        assert command[0] == "fst" and fst(*command[1:])[0] == 0
        assert fst("decode", command[2], "-w", word)[1] == f"{word}\t{running.best(word)}\n"


def test_a_save_keeps_the_encoding_and_never_overwrites_another_edit(serve, copy):
    grammar = copy("es")
    path, running = grammar / "phonology.rules", serve(grammar)
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        path.write_bytes("# é\r\ns -> f\r\n".encode(encoding))
        path.chmod(0o640)
        assert not running.save(path.name, running.ask("read", name=path.name)["text"] + "t -> p\n")["error"]
        assert path.read_bytes() == "# é\r\ns -> f\r\nt -> p\r\n".encode(encoding)
        assert stat.S_IMODE(path.stat().st_mode) == 0o640
    opened = running.ask("read", name=path.name)
    path.write_text("s -> x\n")
    status, answer = running.attempt("save", name=path.name, text="s -> k\n", version=opened["version"])
    (kept,) = (grammar / "unsaved").iterdir()
    assert status == 409 and kept.name in answer["hint"]
    assert (path.read_text(), kept.read_text()) == ("s -> x\n", "s -> k\n")
    assert not list(grammar.glob(".*"))


def test_a_compile_that_never_ends_can_be_cancelled(serve, copy):
    grammar = copy("es")
    running = serve(grammar)
    running.settled()
    (grammar / "phonology.rules").unlink()
    os.mkfifo(grammar / "phonology.rules")  # reading it waits for ever
    while not running.ask("state")["error"]:
        running.ask("cancel")
    assert "cancelled" in running.settled()["error"]["cause"]
    assert running.best("tomate") == "t o ˈ m a . t e"
    (grammar / "phonology.rules").unlink()
    assert not running.save("phonology.rules", "t -> p\n")["error"]
    assert running.best("tomate") == "p o ˈ m a . p e"


def test_what_cannot_be_served_is_refused_at_the_start(fst, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, cause in [
            (["nowhere"], "no such grammar"),
            (["es", tmp_path / "absent.txt"], "absent.txt: there is no such file"),
            (["es", "--port", taken.getsockname()[1]], "cannot be used"),
        ]:
            status, output, errors = fst("serve", *arguments, "--no-browser")
            assert (status, output) == (2, "") and cause in errors
