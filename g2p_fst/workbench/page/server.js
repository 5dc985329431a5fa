// Requests to the server, and what it last said of its state.

export const state = { files: [], lists: [], activities: [], model: 0, comparison: 0 };
const watchers = [];

export class Problem extends Error {
  constructor(details) {
    super(details.cause);
    this.details = details;
  }
}

export async function post(path, body) {
  const response = await fetch(path, { method: "POST", body }).catch(() => {
    throw new Problem({ cause: "The workbench has ended. Start `fst serve` again, and open its new link." });
  });
  if (response.ok) return response.json();
  const isJson = response.headers.get("content-type") === "application/json";
  throw new Problem({ status: response.status, ...(isJson ? await response.json() : { cause: await response.text() }) });
}

export const ask = (action, fields = {}) => post(`/api/${action}`, JSON.stringify(fields));

/** Calls `react` whenever one of these fields of the state has changed. */
export function watch(fields, react) {
  watchers.push({ fields, react, last: undefined });
}

export async function refresh() {
  try {
    Object.assign(state, await ask("state"));
  } catch (problem) {
    Object.assign(state, { error: { ...problem.details, isFinal: true }, activities: [] });
  }
  for (const watcher of watchers) {
    const now = JSON.stringify(watcher.fields.map(field => state[field]));
    if (now !== watcher.last) {
      watcher.last = now;
      watcher.react();
    }
  }
}

let wake = () => {};

/** Has the state read at once, after a request that starts work. */
export const hurry = () => wake();

export async function keepRefreshing() {
  for (;;) {
    await refresh();
    await new Promise(resolve => setTimeout((wake = resolve), state.activities.length ? 100 : 500));
  }
}

/** A function that runs `work` one at a time. Calls that come meanwhile are merged into one more run. */
export function coalesced(work) {
  let isRunning = false, isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}
