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

export const state = () => document.body.dataset.state;

export function mark(name, basis) {
  const headline = byId("headline");
  const hasNoAnswer = ["stale", "stopped"].includes(name) && !headline.textContent;
  document.body.dataset.state = name;
  headline.setAttribute("aria-busy", ["waiting", "compiling", "rough"].includes(name));
  setText(byId("state"), hasNoAnswer ? "No answer yet." : WORDS[name](basis));
}
