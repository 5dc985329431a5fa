// The page's building blocks. Text only ever goes in as text nodes.

import { state } from "./server.js";

const MARKS = new Set(["ˈ", "ˌ", "."]);

export const byId = id => document.getElementById(id);

/** `h("p.quiet", {title: "…"}, child, …)`. Attributes are optional, and children that are false or null are left out. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(child => child || child === 0));
  return element;
}

/** Tells another part of the page to do something: "open-file", "try-word" or "show-tab". */
export const request = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
export const onRequest = (name, react) => document.addEventListener(name, event => react(event.detail));

export const word = text => h("bdi.word", text);
export const tag = (text, kind = text.split(" ").at(-1)) => h(`span.tag.${kind}`, text);
export const counted = number => number.toLocaleString("en");

/** Symbols with spaces between them. With an `other` pronunciation, the stretch that differs from it stands out. */
export function phones(text, other) {
  const symbols = text.split(" "), others = other ? other.split(" ") : symbols;
  let start = 0, end = 0;
  while (start < symbols.length && symbols[start] === others[start]) start++;
  while (end < Math.min(symbols.length, others.length) - start && symbols.at(-1 - end) === others.at(-1 - end)) end++;
  const spelt = own => own.map((symbol, place) => [place ? " " : "", MARKS.has(symbol) ? h("span.mark", symbol) : symbol]);
  const parts = [symbols.slice(0, start), symbols.slice(start, symbols.length - end), symbols.slice(symbols.length - end)];
  const shown = parts.map((own, place) => own.length && (place === 1 ? h("span.differs", spelt(own)) : spelt(own)));
  return h("span.ipa", shown.filter(Boolean).map((part, place) => [place ? " " : "", part]));
}

export function share(probability) {
  const percent = Math.round(100 * probability);
  return h("span.share", h("i", { style: `--share: ${percent}%` }), h("b", `${percent || "<1"}%`));
}

export function link(text, name, line) {
  const onclick = event => {
    event.preventDefault();
    request("open-file", { name, line });
  };
  return h("a", { href: "#edit", onclick }, text);
}

/** The text, with a link wherever it names one of the grammar's files. */
export function linked(text) {
  const names = new Set(state.files.filter(file => file.exists).map(file => file.name));
  return text.split(/([\p{L}\p{N}_/-]+\.(?:rules|txt|tsv|toml)(?::\d+)?)/u).map((piece, place) => {
    const [cited, line] = piece.split(":");
    const name = place % 2 && [cited, `morphology/${cited}`, `tokens/${cited}`].find(own => names.has(own));
    return name ? link(piece, name, Number(line) || undefined) : piece;
  });
}

/** `numbers` are the columns that are set flush right. */
export function table(heading, rows, numbers = []) {
  const cells = (kind, row) => h("tr", row.map((cell, column) => h(kind + (numbers.includes(column) ? ".number" : ""), [cell])));
  return h("table", h("thead", cells("th", heading)), h("tbody", rows.map(row => cells("td", row))));
}

/** An error's file, line, cause and hint. */
export function described({ file, line, cause, text, hint }) {
  const place = file && (line ? `${file}:${line}` : file);
  return [h("p", place && h("b", linked(place), ": "), cause), text && h("pre", text), hint && h("p.quiet", linked(hint))];
}

export const complaint = problem => h("div.banner.bad", described(problem.details ?? { cause: String(problem) }));
export const cautions = warnings => warnings.length > 0 && h("div.banner.odd", warnings.map(text => h("p", linked(text))));

export function options(select, pairs) {
  const chosen = select.value;
  fill(select, pairs.map(([value, text = value]) => h("option", { value }, text)));
  if (pairs.some(([value]) => value === chosen)) select.value = chosen;
}
