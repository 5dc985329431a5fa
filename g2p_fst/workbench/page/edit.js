// Edit: the grammar's files. Each keeps its unsaved text and its history while another is shown.

import * as cm from "/editor/index.js";
import { byId, complaint, fill, onRequest, options, request } from "./elements.js";
import { faults, highlighting, showFault } from "./notation.js";
import { ask, coalesced, hurry, state, watch } from "./server.js";

const FIRST = ["phonology.rules", "spelling.rules", "grammar.toml"];

/** By name: the editor's state, and the text and version that the disk had. */
const buffers = new Map();
const view = new cm.EditorView({ parent: byId("editor") });
let shown = null, opening = null;

const isEdited = buffer => !buffer.editing.doc.eq(buffer.saved);

function newBuffer(name, { text, version, writable }) {
  const buffer = { name, version, writable, isStale: false };
  const typeTab = ({ state: own, dispatch }) => !own.readOnly && (dispatch(own.replaceSelection("\t")), true);
  const extensions = [
    cm.basicSetup, cm.EditorView.lineWrapping,
    highlighting(name), faults,
    name.endsWith(".tsv") ? [cm.keymap.of([{ key: "Tab", run: typeTab }]), cm.EditorState.tabSize.of(16)] : [],
    cm.EditorState.languageData.of(() => [{ commentTokens: { line: "#" } }]),
    cm.EditorState.readOnly.of(!writable),
    cm.EditorView.contentAttributes.of({ "aria-label": `Contents of ${name}` }),
    cm.EditorView.updateListener.of(change => {
      buffer.editing = change.state;
      if (change.docChanged) describe();
    }),
  ];
  buffer.editing = cm.EditorState.create({ doc: text, extensions });
  buffer.saved = buffer.editing.doc;
  return buffer;
}

async function open(name, line) {
  opening = name;
  try {
    if (!buffers.has(name)) buffers.set(name, newBuffer(name, await ask("read", { name })));
    if (opening !== name) return;
    shown = buffers.get(name);
    view.setState(shown.editing);
    fill(byId("edit-problem"));
    await followDisk();
    markFault();
    if (line) {
      const { from, to } = view.state.doc.line(Math.min(line, view.state.doc.lines));
      view.dispatch({ selection: { anchor: to, head: from }, effects: cm.EditorView.scrollIntoView(from, { y: "center" }) });
      view.focus();
    }
  } catch (problem) {
    fill(byId("edit-problem"), complaint(problem));
  }
  describe();
}

/** Takes the disk's text as one more edit, which can be undone. */
function take({ text, version }) {
  const old = view.state.doc.toString();
  let start = 0, end = 0;
  while (start < old.length && old[start] === text[start]) start++;
  while (end < Math.min(old.length, text.length) - start && old.at(-1 - end) === text.at(-1 - end)) end++;
  view.dispatch({ changes: { from: start, to: old.length - end, insert: text.slice(start, text.length - end) } });
  Object.assign(shown, { version, saved: view.state.doc, isStale: false });
  describe();
}

const followDisk = coalesced(async () => {
  const buffer = shown, version = buffer?.version;
  const disk = buffer && await ask("read", { name: buffer.name }).catch(() => null);
  if (!disk || buffer !== shown || buffer.isSaving || buffer.version !== version) return;
  buffer.isStale = disk.version !== version;
  if (buffer.isStale && !isEdited(buffer)) take(disk);
  describe();
});

const save = coalesced(async () => {
  const buffer = shown, { doc } = view.state;
  if (!buffer?.writable || !isEdited(buffer)) return;
  buffer.isSaving = true;
  try {
    buffer.version = await ask("save", { name: buffer.name, text: doc.toString(), version: buffer.version });
    buffer.saved = doc;
    fill(byId("edit-problem"));
  } catch (problem) {
    buffer.isStale ||= problem.details.status === 409;
    fill(byId("edit-problem"), complaint(problem));
  }
  buffer.isSaving = false;
  describe();
  hurry();
});

function describe() {
  const label = ({ name, exists }) => name + (buffers.has(name) && isEdited(buffers.get(name)) ? " •" : exists ? "" : " (new)");
  options(byId("file"), state.files.map(file => [file.name, label(file)]));
  if (!shown) return;
  const edited = isEdited(shown);
  byId("file").value = shown.name;
  byId("save").disabled = !edited;
  byId("reload").hidden = !shown.isStale;
  byId("file-state").textContent = !shown.writable ? "Read-only" : shown.isStale ? "Changed on disk too" : edited ? "Not saved" : "";
}

function markFault() {
  const { error } = state;
  if (shown) view.dispatch({ effects: showFault.of(error?.line && error.file === shown.name ? error : null) });
}

/** Puts a phone at the cursor. */
export function insert(text) {
  if (!shown?.writable) return;
  view.dispatch(view.state.replaceSelection(text));
  view.focus();
}

byId("file").addEventListener("change", event => open(event.target.value));
byId("save").addEventListener("click", save);
byId("reload").addEventListener("click", async () => {
  fill(byId("edit-problem"), await ask("read", { name: shown.name }).then(take, complaint));
});
document.addEventListener("keydown", event => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", event => {
  if ([...buffers.values()].some(isEdited)) event.preventDefault();
});
onRequest("open-file", ({ name, line }) => {
  request("show-tab", "edit");
  open(name, line);
});
watch(["error"], markFault);
watch(["files"], () => {
  const names = state.files.filter(file => file.exists).map(file => file.name);
  describe();
  byId("editor").hidden = !names.length;
  if (!names.length) byId("file-state").textContent = "An archive does not hold the grammar's files.";
  else if (opening) followDisk();
  else open(FIRST.find(name => names.includes(name)) ?? names[0]);
});
