"""Each loop of the workbench, in Chromium."""

import re
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import toy
from tests.workbench.running import PATIENCE

pytestmark = pytest.mark.skipif(not all(map(shutil.which, ("chromium", "dot"))), reason="needs Chromium and Graphviz")

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)


@pytest.fixture
def visit(browser, serve):
    """Opens a workbench. The page may raise no error, open no dialog, and ask no other host."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.set_default_timeout(1000 * PATIENCE)
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    page.on("request", lambda own: re.match("(blob:)?http://127.0.0.1:", own.url) or faults.append(own.url))

    def opened(*arguments):
        running = serve(*arguments)
        running.settled()
        page.goto(running.link)
        expect(page.locator("#status")).to_have_text("Up to date")
        return page

    yield opened
    page.close()
    assert not faults


def append_and_save(page, text):
    page.locator(".cm-content").click()
    page.keyboard.press("Control+End")
    page.keyboard.insert_text(text)
    page.keyboard.press("Control+s")


def best(page):
    return page.locator("#best .ipa").first


def test_trying_a_sentence_leads_to_the_rule(visit, copy):
    grammar = copy("es")
    page = visit(grammar)
    assert "token" not in page.url
    page.get_by_label("Words or a sentence").fill("El queso, 13.")
    expect(page.locator("#tokens .word")).to_have_text(["El", "queso", "13"])
    page.get_by_role("button", name="queso").click()
    expect(best(page)).to_have_text("ˈ k e . s o")
    expect(page.locator(".syllables > div")).to_have_text(["k eprimary", "s o"])
    expect(page.locator(".letters .word")).to_have_text(list("queso"))
    lines = (grammar / "spelling.rules").read_text().split("\n")
    number = next(number for number, line in enumerate(lines, 1) if line.startswith("q u ->"))
    page.get_by_role("link", name=f"spelling.rules:{number}").click()
    expect(page.locator(".cm-activeLine")).to_have_text(lines[number - 1])
    expect(page.locator(".cm-activeLine .n-class")).to_have_text("FrontLetter")
    page.get_by_label("I expected…").fill("keθo")
    page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("they can give k e, but not θ after that")


def test_saving_a_rule_shows_what_it_mended_and_broke(visit, copy, tmp_path):
    grammar = copy("es")
    (grammar / "examples.tsv").write_text("casa\tk a s a\nsol\tθ o l\npan\tp a n\n")
    (tmp_path / "list.txt").write_text("oso\nluna\nsal\n")
    page, original = visit(grammar, "list.txt"), (grammar / "phonology.rules").read_text()
    expect(page.locator("#count")).to_contain_text("3 words")
    page.get_by_label("Words or a sentence").fill("oso")
    append_and_save(page, "s -> ")
    expect(page.locator(".fault")).to_be_visible()
    expect(page.locator(".faulty")).to_have_text("s -> ")
    expect(page.get_by_role("alert").first).to_contain_text(f"phonology.rules:{original.count(chr(10)) + 1}")
    page.get_by_label("Words or a sentence").fill("sal")
    expect(best(page)).to_have_text("ˈ s a l")
    page.get_by_role("button", name="θ", exact=True).click()
    page.get_by_role("button", name="Save").click()
    expect(best(page)).to_have_text("ˈ θ a l")
    expect(page.locator("#changed td:first-child")).to_have_text(["broken", "mended", "different", "different"])
    expect(page.locator("#changed .word")).to_have_text(["casa", "sol", "oso", "sal"])
    expect(page.locator(".fault")).to_have_count(0)
    assert (grammar / "phonology.rules").read_text() == original + "s -> θ"


def test_another_editors_work_is_picked_up_and_never_lost(visit, copy):
    path = copy("es") / "phonology.rules"
    page = visit(path.parent)
    page.get_by_label("Words or a sentence").fill("sal")
    path.write_text("s -> f\n")
    expect(best(page)).to_have_text("ˈ f a l")
    expect(page.locator(".cm-content")).to_have_text("s -> f")
    page.locator(".cm-content").click()
    page.keyboard.press("Control+End")
    page.keyboard.insert_text("l -> n")
    path.write_text("s -> p\n")
    expect(page.locator("#file-state")).to_have_text("Changed on disk too")
    page.keyboard.press("Control+s")
    expect(page.locator("#edit-problem")).to_contain_text("Your version is in unsaved/")
    assert [own.read_text() for own in (path, *path.parent.glob("unsaved/*"))] == ["s -> p\n", "s -> f\nl -> n"]
    page.get_by_role("button", name="Load the disk's version").click()
    expect(page.locator(".cm-content")).to_have_text("s -> p")


def test_suggested_words_go_into_the_lexicon_and_the_next_follow(visit, copy, toy_files, fst):
    grammar, words = copy("toy"), toy_files / "words.txt"
    page, lexicon = visit(grammar, words), grammar / "lexicon.tsv"
    original, rows = lexicon.read_text(), page.get_by_role("listbox").get_by_role("option")
    first = fst("suggest", words, "-n", 20, "--model", grammar)[1].splitlines()
    page.get_by_role("tab", name="Review").click()
    expect(page.locator("#count")).to_have_text("200 words, 0 decided")
    page.get_by_role("button", name="Suggest words").click()
    expect(page.locator("#count")).to_have_text("20 words, 0 decided")
    expect(rows.first).to_contain_text(first[0].replace("\t", ""))
    for _ in first:
        page.keyboard.press("Enter")
    expect(rows.first).not_to_contain_text(first[0].split("\t")[0], timeout=60_000)
    added = lexicon.read_text().removeprefix(original).splitlines()
    assert [line.split("\t")[0] for line in added] == [line.split("\t")[0] for line in first]
    following = fst("suggest", words, "-n", 20, "--model", grammar)[1].splitlines()[0]
    expect(rows.first).to_contain_text(following.replace("\t", ""))
    expect(page.locator("#count")).to_have_text("20 words, 0 decided")


def test_reviewing_a_list_by_keyboard(visit, copy, toy_files, fst):
    grammar = copy("toy")
    page, exceptions = visit(grammar), grammar / "exceptions.tsv"
    original, rows = exceptions.read_text(), page.get_by_role("listbox").get_by_role("option")
    in_order = fst("decode", grammar, toy_files / "words.txt", "--least-certain-first")[1].splitlines()
    words, (first, *_) = zip(*(line.split("\t") for line in in_order[:3]), strict=True)
    page.get_by_role("tab", name="Review").click()
    page.get_by_label("Open a file…").set_input_files(toy_files / "words.txt")
    expect(page.locator("#count")).to_have_text("200 words, 0 decided")
    expect(rows.first).to_contain_text(words[0] + first)
    page.keyboard.press("Enter")
    expect(page.locator("#candidates h4")).to_have_text(words[1])
    second = page.locator("#candidates .ipa").nth(1).inner_text()
    page.keyboard.press("2")
    page.keyboard.press("e")
    page.keyboard.press("Control+a")
    page.keyboard.type("ˈmaːnq\n")
    expect(page.locator("#review-problem")).to_contain_text("no symbol 'q'")
    page.keyboard.press("Backspace")
    page.keyboard.type("a\n")
    expect(page.locator("#count")).to_contain_text("3 decided")
    lines = [f"{word}\t{text}\n" for word, text in zip(words, (first, second, "ˈ m aː n a"), strict=True)]
    assert exceptions.read_text() == original + "".join(lines)
    page.get_by_label("Output format").select_option("pls")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert download.value.path().read_text() == fst("decode", grammar, toy_files / "words.txt", "--format", "pls")[1]
    page.get_by_role("listbox").focus()
    for _ in lines:
        page.keyboard.press("u")
    expect(page.locator("#count")).to_contain_text("0 decided")
    assert exceptions.read_text() == original


def test_a_finding_is_mended_in_the_lexicon(visit, copy):
    lexicon = copy("toy") / "lexicon.tsv"
    word = next(word for word, symbols in toy.TRAIN.items() if symbols.startswith("ˈ m ") and len(word) == 4)
    right, original = f"\n{word}\t{toy.TRAIN[word]}\n", lexicon.read_text()
    lexicon.write_text(original.replace(right, right.replace(" m ", " p ", 1)))
    page = visit(lexicon.parent)
    page.get_by_role("tab", name="Review").click()
    page.get_by_role("button", name="Check the lexicon").click()
    expect(page.locator("#candidates h4")).to_have_text(word)
    page.keyboard.press("2")
    expect(page.locator("#count")).to_contain_text("1 decided")
    assert lexicon.read_text() == original


def test_a_correction_shows_its_relatives_and_its_paradigm(visit, fst, tmp_path):
    assert fst("init", tmp_path / "tr", "--like", "tr")[0] == 0
    (tmp_path / "list.txt").write_text("kalem\n")
    page = visit("tr", "list.txt")
    page.get_by_label("Words or a sentence").fill("kalemler")
    expect(page.locator(".tree .word").first).to_have_text("kalem")
    page.get_by_role("tab", name="Review").click()
    page.get_by_label("Correction").fill("kaˈlim")
    page.keyboard.press("Enter")
    expect(page.locator("#changed h4").first).to_contain_text("Relatives of kalem")
    expect(page.locator("#changed tr", has=page.get_by_text("kalemler", exact=True))).to_contain_text("l i m")
    page.get_by_role("tab", name="See").click()
    page.get_by_label("Word", exact=True).fill("kalem")
    page.keyboard.press("Enter")
    forms = [line.split("\t")[1] for line in fst("generate", tmp_path / "tr", "kalem")[1].splitlines()]
    expect(page.locator("#picture .word")).to_have_text(forms)


def test_seeing_pictures_and_the_report_of_a_shipped_grammar(visit, tmp_path):
    (tmp_path / "reference.tsv").write_text(f"sal\ts a l\nsol\tθ o l\npan\tp a n\n{MARKUP}\tp a n\n")
    page = visit("es", "reference.tsv")
    expect(page.locator("#read-only")).to_contain_text("fst init my-es --like es")
    expect(page.locator("#file-state")).to_have_text("Read-only")
    page.get_by_role("tab", name="See").click()
    page.get_by_label("Word", exact=True).fill("sal")
    with page.expect_response("**/api/lattice") as response:
        page.locator("#sight").select_option("lattice")
    assert "sal: the best path" in "".join(ElementTree.fromstring(response.value.json()).itertext())
    page.locator("#sight").select_option("machine")
    page.locator("#machine").select_option("stress")
    expect(page.get_by_alt_text("The machine stress")).not_to_have_js_property("naturalWidth", 0)
    expect(page.locator("#count")).to_contain_text("4 words")
    page.locator("#sight").select_option("report")
    expect(page.frame_locator("iframe").locator("#errors td:nth-child(2)")).to_have_text(["sol", MARKUP])


def test_a_long_list_of_any_script_stays_text_and_light(visit, copy, tmp_path):
    words = [MARKUP, "שלום", *toy.lexicon(5_000, seed=3)]
    (tmp_path / f"{MARKUP}.txt").write_text("\n".join(words), encoding="utf-16")
    page = visit(copy("toy"), f"{MARKUP}.txt")
    page.get_by_role("tab", name="Review").click()
    rows = page.get_by_role("listbox").get_by_role("option")
    expect(page.locator("#count")).to_contain_text("5,002 words")
    page.get_by_role("listbox").press("End")
    expect(rows.last).to_have_attribute("aria-posinset", "5002")
    assert rows.count() < 60
    page.keyboard.press("/")
    page.keyboard.type("onerror")
    expect(rows.locator(".word")).to_have_text([MARKUP])
    page.get_by_label("Filter").fill("של")
    expect(rows.locator(".word")).to_have_css("direction", "rtl")
    page.get_by_label("Words or a sentence").fill(MARKUP.replace(" ", "/"))
    expect(page.locator("#best")).to_contain_text("<img/src")
    assert not page.locator("img").count()
    assert not page.locator("input, select").evaluate_all("all => all.filter(x => !x.labels.length && !x.ariaLabel)")
