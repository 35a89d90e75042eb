// The question, which lives in the page's query string. The latest change comes last.

const NOT_CHANGES = ["scenario", "file", "content", "view"];

let entries = read();

function read() {
  return new Map(new URLSearchParams(location.search));
}

export const get = (name) => entries.get(name);
export const all = () => Object.fromEntries(entries);
export const view = () => get("view") || "household";
export const changed = () => [...entries.keys()].filter((name) => !NOT_CHANGES.includes(name));

// A null or blank value drops its key.
export function patch(values) {
  for (const [name, text] of Object.entries(values)) {
    entries.delete(name);
    if (text?.trim()) entries.set(name, text);
  }
}

export function address(values) {
  const pairs = Object.entries(values).filter(([, text]) => text);
  return pairs.length ? `/?${new URLSearchParams(pairs)}` : "/";
}

export function remember() {
  try {
    history.replaceState(null, "", address(all()));
  } catch {
    // Safari limits how often. The settled answer tries again.
  }
}

// As a step in the history, so that Back restores what was typed.
export function go(target) {
  remember();
  history.pushState(null, "", target);
  reread();
}

export function reread() {
  entries = read();
}
