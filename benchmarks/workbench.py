"""How quickly the workbench answers, with a copy of `de`, timed inside Chromium.

python benchmarks/workbench.py DATA_FOLDER [--screenshot OUT.png]
"""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from harness import describe_machine, distinct_words, fst_command, markdown_table, measure, write_words
from playwright.sync_api import Page, expect, sync_playwright
from speed import german_words

WATCHED, LONG, TYPED = 10_000, 100_000, 40
RULES = ("n̩ -> ə n / _ #", "l̩ -> ə l / _ #", "ç -> k / ɪ _ #")
PATIENCE_MS = 900_000

# Each does something, and gives the milliseconds until the page shows the result.
UNTIL = """const until = (id, isDone) => new Promise(resolve => {
  const element = document.getElementById(id), started = performance.now();
  new MutationObserver(() => isDone(element) && requestAnimationFrame(() => resolve(performance.now() - started)))
    .observe(element, { childList: true, subtree: true });
});
const type = (id, value) => Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event("input"));"""
ANSWER = f"""word => {{ {UNTIL}
  const shown = until("best", own => own.querySelector(".ipa")); type("text", word); return shown; }}"""
SAVE = f"""() => {{ {UNTIL}
  const shown = until("changed", own => own.textContent.includes("of {WATCHED:,} changed"));
  document.getElementById("save").click(); return shown; }}"""
FILTER = f"""text => {{ {UNTIL}
  const shown = until("rows", () => true); type("filter", text); return shown; }}"""
SCROLL = """async () => {
  const rows = document.getElementById("rows"), frames = [];
  for (let step = 0; step <= 200; step++) {
    rows.scrollTop = step / 200 * rows.scrollHeight;
    frames.push(await new Promise(requestAnimationFrame));
  }
  return frames.slice(1).map((time, place) => time - frames[place]);
}"""


def row(name: str, milliseconds: list[float]) -> tuple[str, str, str]:
    return name, f"{median(milliseconds):,.0f} ms", f"{max(milliseconds):,.0f} ms"


def wait_for_list(page: Page, size: int) -> None:
    expect(page.locator("#count")).to_contain_text(f"{size:,} words", timeout=PATIENCE_MS)
    wait_until_idle(page)


def wait_until_idle(page: Page) -> None:
    page.wait_for_timeout(700)
    expect(page.locator("#status")).to_have_text("Up to date", timeout=PATIENCE_MS)


def rows(page: Page, typed: list[str], screenshot: Path | None) -> Iterator[tuple[str, str, str]]:
    wait_for_list(page, WATCHED)
    times = []
    for word in typed:
        times.append(page.evaluate(ANSWER, word))
        page.wait_for_timeout(150)
    yield row("from typing an unlisted word to its five best", times)
    page.fill("#text", "Quittenwolken ziehen weiter")
    page.get_by_role("button", name="Quittenwolken").click()
    times = []
    for rule in RULES:
        page.locator(".cm-content").click()
        page.keyboard.press("Control+End")
        page.keyboard.insert_text(rule + "\n")
        times.append(page.evaluate(SAVE))
        wait_until_idle(page)
        if screenshot and rule == RULES[0]:
            page.screenshot(path=screenshot)
    yield row(f"from saving a rule to the changes in {WATCHED:,} unlisted words", times)
    page.get_by_role("tab", name="Review").click()
    page.select_option("#list", "long.txt")
    wait_for_list(page, LONG)
    yield row(f"a frame while scrolling {LONG:,} rows", page.evaluate(SCROLL))
    yield row("filtering them", [page.evaluate(FILTER, text) for text in ("s", "sc", "sch", "schw", "", "ŋ")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--screenshot", type=Path)
    arguments = parser.parse_args()
    unlisted, listed = german_words(arguments.data), distinct_words(arguments.data / "de-wiktionary" / "train.tsv")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        measure(fst_command("init", grammar := Path(scratch, "my-de"), "--like", "de"))
        lists = [write_words(Path(scratch, "words.txt"), unlisted[:WATCHED])]
        lists += [write_words(Path(scratch, "long.txt"), listed[:LONG])]
        command = fst_command("serve", grammar, *lists, "--port", "0", "--no-browser")
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1400, "height": 860})
                page.goto(server.stdout.readline().strip())
                table = list(rows(page, unlisted[-TYPED:], arguments.screenshot))
            finally:
                server.terminate()
    print(markdown_table(("measure", "median", "slowest"), table), describe_machine(), sep="\n\n")


if __name__ == "__main__":
    main()
