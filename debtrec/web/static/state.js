// Saying how far the answer on the page can be trusted.

import { byId, setText } from "./dom.js";

const WORDS = {
  waiting: () => "Updating…",
  compiling: () => "Getting ready. The first run on a computer compiles for a few seconds.",
  rough: (basis) => `Rough, from ${basis}. Refining…`,
  exact: (basis) => `From ${basis}`,
  stale: () => "Out of date: this answer is for your earlier figures.",
  stopped: () => "Out of date: the server has stopped.",
};

// A quick answer comes before the fading, so nothing flickers. A delayed CSS transition would
// have the browser repaint the whole answer on every change.
const SLOW = 600;
let fading = null;

export const state = () => document.body.dataset.state;

export function mark(name, basis) {
  const headline = byId("headline");
  const hasNoAnswer = ["stale", "stopped"].includes(name) && !headline.textContent;
  document.body.dataset.state = name;
  fade(["waiting", "compiling"].includes(name));
  headline.setAttribute("aria-busy", ["waiting", "compiling", "rough"].includes(name));
  setText(byId("state"), hasNoAnswer ? "No answer yet." : WORDS[name](basis));
}

function fade(isWaiting) {
  if (isWaiting) {
    fading ??= setTimeout(() => document.body.classList.add("slow"), SLOW);
    return;
  }
  clearTimeout(fading);
  fading = null;
  document.body.classList.remove("slow");
}
