// Review: a word list, the words most worth transcribing, or the lexicon's doubtful entries. All by keyboard.

import { byId, cautions, complaint, counted, fill, h, options, phones, request, share, tag, word } from "./elements.js";
import { LongList } from "./long_list.js";
import { ask, coalesced, hurry, post, state, watch } from "./server.js";

const EXTENSIONS = { tsv: "tsv", jsonl: "jsonl", pls: "pls" };

let kind = "", rows = [], decided = new Map(), updated = new Map();
/** The selected row's pronunciations, as they are numbered on the page. */
let offered = [];
let lastWork = Promise.resolve();

const plain = text => text.normalize("NFC").toLowerCase().replaceAll(" ", "");
const sounds = row => decided.get(row.word)?.[0] ?? updated.get(row.word) ?? row.symbols;
const list = new LongList(byId("rows"), drawRow, showChoice);

function drawRow(row) {
  const decision = decided.get(row.word), text = sounds(row);
  const status = decision ? tag(text === row.symbols ? "accepted" : "corrected", "decided")
    : updated.has(row.word) ? tag("changed") : row.note === "model" ? share(row.probability) : tag(row.note, "note");
  return h("div", word(row.word), phones(text, row.symbols), status);
}

/** One after another, so that quick keys keep their order. A failure is shown, and stops nothing. */
function attempt(work) {
  lastWork = lastWork.then(async () => {
    fill(byId("review-problem"));
    setTimeout(hurry, 30);
    await work().catch(problem => fill(byId("review-problem"), complaint(problem)));
    hurry();
  });
}

function take(review) {
  rows = review.rows.map(([text, symbols, probability, note, suggestion]) => (
    { word: text, symbols, probability, note, suggestion, key: plain(`${text}\n${symbols}`) }));
  [kind, decided, updated] = [review.kind, new Map(review.decided), new Map()];
  if (["check", "suggest"].includes(kind) && state.lexicon) byId("target").value = "lexicon";
  fill(byId("review-problem"), cautions(review.warnings ?? []));
  filter();
  followModel();
  byId("rows").focus();
}

function filter() {
  const wanted = plain(byId("filter").value);
  const matches = row => row.key.includes(wanted) || (sounds(row) !== row.symbols && plain(sounds(row)).includes(wanted));
  list.show(wanted ? rows.filter(matches) : rows);
  count();
}

function count() {
  const among = list.items.length < rows.length ? `${counted(list.items.length)} of ` : "";
  const done = rows.reduce((sum, row) => sum + decided.has(row.word), 0);
  byId("count").textContent = kind ? `${among}${counted(rows.length)} words, ${counted(done)} decided` : "";
  byId("undo").disabled = !decided.size;
  byId("download").disabled = !rows.length;
}

function showChoice(row) {
  byId("correcting").hidden = !row || Boolean(state.copying);
  offered = row ? [sounds(row), row.suggestion].filter(Boolean).map(symbols => ({ symbols })) : [];
  byId("correction").value = row ? sounds(row) : "";
  drawChoice();
  if (row) fetchCandidates();
}

function drawChoice() {
  const row = list.selected;
  if (!row) {
    const absent = { check: "No entry looks wrong.", suggest: "Every word of the list is transcribed." }[kind]
      ?? "Choose or open a word list, or check the lexicon.";
    return fill(byId("candidates"), h("p.quiet", rows.length ? "No word matches the filter." : absent));
  }
  const button = ({ symbols, probability }, place) => h("button", { onclick: () => decide(symbols) }, h("kbd", place + 1),
    h("span.grow", phones(symbols, place ? offered[0].symbols : "")), probability !== undefined && share(probability));
  const place = decided.get(row.word)?.[1];
  fill(byId("candidates"), h("h4", h("bdi", row.word)), row.probability === null && h("p.quiet", row.note),
    place && h("p.quiet", `Written to ${place}`), offered.map(button));
}

const fetchCandidates = coalesced(async () => {
  const row = list.selected, answer = row && await ask("candidates", { word: row.word }).catch(() => null);
  if (!answer || row !== list.selected) return;
  const { best } = answer.words[0];
  for (const { symbols, probability } of best) {
    const own = offered.find(one => one.symbols === symbols) ?? offered[offered.push({ symbols }) - 1];
    if (best[0].source === "model") own.probability = probability;
  }
  drawChoice();
});

/** Moves on at once. If the decision is refused, the row comes back. */
function decide(symbols) {
  const row = list.selected;
  if (!row) return;
  const wrong = sounds(row), isListed = kind === "check" || ["lexicon", "exception"].includes(row.note);
  const fields = { word: row.word, symbols, wrong, target: byId("target").value, keep: isListed && symbols === wrong };
  list.select(list.place + 1);
  byId("rows").focus();
  attempt(async () => {
    try {
      const decision = await ask("decide", fields);
      decided.set(row.word, [decision.symbols, decision.place]);
      if (row === list.selected) showChoice(row);
      list.redraw();
      count();
    } catch (problem) {
      list.select(list.items.indexOf(row));
      byId("correction").value = symbols;
      byId("correction").focus();
      throw problem;
    }
    if (kind === "suggest" && rows.every(own => decided.has(own.word))) take(await ask("suggest"));
  });
}

function undo() {
  attempt(async () => {
    const undone = await ask("undo"), place = list.items.findIndex(row => row.word === undone.word);
    if (undone.decided) decided.set(undone.word, undone.decided);
    else decided.delete(undone.word);
    updated.delete(undone.word);
    list.select(place < 0 ? list.place : place);
    count();
    byId("rows").focus();
  });
}

const followModel = coalesced(async () => {
  if (!rows.length) return;
  const before = list.selected && sounds(list.selected);
  updated = new Map(await ask("updates"));
  list.redraw();
  if (list.selected && sounds(list.selected) !== before && document.activeElement !== byId("correction")) showChoice(list.selected);
});

async function review(opening) {
  const { warnings } = await opening;
  take(await ask("sort_list"));
  fill(byId("review-problem"), cautions(warnings));
}

async function download() {
  const form = byId("format").value, { text, warnings } = await ask("download", { form, alphabet: byId("alphabet").value });
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  h("a", { href, download: `pronunciations.${EXTENSIONS[form] ?? "txt"}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  fill(byId("review-problem"), cautions(warnings));
}

byId("rows").addEventListener("keydown", event => {
  const key = event.key.toLowerCase(), row = list.selected;
  const keys = event.ctrlKey || event.metaKey ? { z: undo } : {
    enter: () => row && decide(sounds(row)),
    e: () => byId("correction").focus(),
    u: undo,
    t: () => row && request("try-word", row.word),
    "/": () => byId("filter").select(),
    ...Object.fromEntries(offered.map(({ symbols }, place) => [place + 1, () => decide(symbols)])),
  };
  if (!Object.hasOwn(keys, key)) return;
  event.preventDefault();
  keys[key]();
});
byId("correcting").addEventListener("submit", event => {
  event.preventDefault();
  decide(byId("correction").value.trim());
});
byId("correction").addEventListener("keydown", event => event.key === "Escape" && byId("rows").focus());
byId("filter").addEventListener("keydown", event => ["Enter", "ArrowDown"].includes(event.key) && byId("rows").focus());
byId("filter").addEventListener("input", filter);
byId("undo").addEventListener("click", undo);
byId("download").addEventListener("click", () => attempt(download));
byId("sort").addEventListener("click", () => attempt(async () => take(await ask("sort_list"))));
byId("suggest").addEventListener("click", () => attempt(async () => take(await ask("suggest"))));
byId("check").addEventListener("click", () => attempt(async () => take(await ask("check"))));
byId("list").addEventListener("change", ({ target: { value } }) => value && attempt(() => review(ask("open_list", { name: value }))));
byId("upload").addEventListener("change", ({ target }) => {
  const [file] = target.files;
  if (file) attempt(() => review(post(`/api/upload?name=${encodeURIComponent(file.name)}`, file)).finally(() => (target.value = "")));
});

watch(["comparison"], followModel);
watch(["lists", "list"], () => {
  options(byId("list"), [...(state.list ? [] : [["", "none"]]), ...state.lists.map(name => [name])]);
  byId("list").value = state.list ?? "";
  byId("sort").disabled = byId("suggest").disabled = !state.list;
});
watch(["lexicon", "copying"], () => {
  options(byId("target"), [["exceptions", "exceptions.tsv"], ...(state.lexicon ? [["lexicon", state.lexicon]] : [])]);
  byId("target").disabled = Boolean(state.copying);
  byId("check").disabled = !state.files.length;
});
watch(["formats"], () => {
  options(byId("format"), state.formats.map(name => [name]));
  options(byId("alphabet"), [["", "own symbols"], ...state.alphabets.map(name => [name])]);
  attempt(async () => {
    const before = await ask("rows"), [name] = state.lists;
    if (before.kind || !name) take(before);
    else await review(ask("open_list", { name }));
  });
});
