// The question, which lives in the page's query string. The latest change comes last.

const SOURCE_NAMES = ["scenario", "file", "content"];
const NOT_CHANGES = [...SOURCE_NAMES, "view"];

let entries, editedControl;
reread();

export const get = (name) => entries.get(name);
export const all = () => Object.fromEntries(entries);
export const view = () => get("view") || "household";
export const changed = () => [...entries.keys()].filter((name) => !NOT_CHANGES.includes(name));
export const changes = () => Object.fromEntries(changed().map((name) => [name, get(name)]));
export const withoutSource = () =>
  Object.fromEntries([...entries].filter(([name]) => !SOURCE_NAMES.includes(name)));

// Each change is a step in the history. One stretch of typing or sliding in the same `control`
// is a single step. A null or blank value drops its key.
export function patch(values, control) {
  const patched = new Map(entries);
  for (const [name, text] of Object.entries(values)) {
    patched.delete(name);
    if (text?.trim()) patched.set(name, text);
  }
  if (control && control === editedControl) entries = patched;
  else if (go(Object.fromEntries(patched))) editedControl = control;
}

addEventListener("pointerdown", () => (editedControl = null));

// Writes the starting scenario into an address that lacks it, without a step in the history.
export function pin(sourceQuery) {
  entries = new Map(Object.entries({ ...sourceQuery, ...withoutSource() }));
  remember();
}

// The address is relative, for a page behind a proxy. The long `content` goes last.
export function address({ content, ...rest }) {
  return `?${new URLSearchParams(Object.entries({ ...rest, content }).filter(([, text]) => text))}`;
}

// Writes the question into the address bar. A needless write could interfere with Back.
export function remember() {
  if (location.search !== address(all())) write("replaceState");
}

// Takes a step in the history, and returns true, unless the question stays the same.
export function go(values) {
  const target = new Map(Object.entries(values).filter(([, text]) => text));
  if (target.size === entries.size && [...target].every(([name, text]) => get(name) === text)) {
    return false;
  }
  remember();
  entries = target;
  editedControl = null;
  write("pushState");
  return true;
}

export function reread() {
  entries = new Map(new URLSearchParams(location.search));
  editedControl = null;
}

function write(method) {
  try {
    history[method](null, "", address(all()));
  } catch {
    // Safari limits how often. The settled answer tries again.
  }
}
