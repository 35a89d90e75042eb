// Saying how far the answer on the page can be trusted, and why a question was refused.

import { byId, element, lastUsed, setText } from "./dom.js";
import * as query from "./query.js";

const STATE_TEXTS = {
  waiting: () => "Updating…",
  compiling: () => "Getting ready. The first run on a computer compiles for a few seconds.",
  rough: (basis) => `Rough, from ${basis}. Refining…`,
  exact: (basis) => `From ${basis}`,
  stale: () => "Out of date: this answer is for your earlier figures.",
  stopped: () => "Out of date: the server has stopped.",
};

// A quick answer comes before the fading, so nothing flickers. A delayed CSS transition would
// have the browser repaint the whole answer on every change.
const FADE_AFTER = 600; // milliseconds
let fadeTimer = null;
let shownRefusals = "{}"; // as JSON

export const state = () => document.body.dataset.state;
export const isGreyed = () => document.body.matches(".slow, [data-state=stale], [data-state=stopped]");

// `basis` says how many paths or points the answer rests on.
export function setState(name, basis) {
  const headline = byId("headline");
  const hasNoAnswer = ["stale", "stopped"].includes(name) && !headline.textContent;
  document.body.dataset.state = name;
  fade(["waiting", "compiling"].includes(name));
  headline.setAttribute("aria-busy", ["waiting", "compiling", "rough"].includes(name));
  setText(byId("state"), hasNoAnswer ? "No answer yet." : STATE_TEXTS[name](basis));
}

function fade(isWaiting) {
  if (isWaiting) {
    fadeTimer ??= setTimeout(() => document.body.classList.add("slow"), FADE_AFTER);
    return;
  }
  clearTimeout(fadeTimer);
  fadeTimer = null;
  document.body.classList.remove("slow");
}

// The headline stays in sight, so it leads to what may not: a warning, or a refused field.
function pointer(text, onPress) {
  const button = element("button", { type: "button", class: "pointer" }, text);
  button.addEventListener("click", onPress);
  return button;
}

export function pointToWarnings(count) {
  const text = count ? `${count} ${count > 1 ? "warnings" : "warning"}` : "";
  if (byId("to-warnings").textContent === text) return;
  const show = () => document.querySelector(".warning").scrollIntoView({ block: "center" });
  byId("to-warnings").replaceChildren(...(count ? [pointer(text, show)] : []));
}

function goToField(control) {
  control.closest("details")?.setAttribute("open", "");
  control.scrollIntoView({ block: "center" });
  (control.querySelector("input") ?? control).focus({ preventScroll: true });
}

// Puts each message beside its field if that is on the page, and else above the answer.
export function showRefusals(messages) {
  const wanted = JSON.stringify(messages);
  const count = document.querySelectorAll("[role=alert]").length;
  if (wanted === shownRefusals && count === Object.keys(messages).length) return;
  shownRefusals = wanted;
  for (const old of document.querySelectorAll("[role=alert]")) old.remove();
  byId("to-refusal").replaceChildren();
  for (const old of document.querySelectorAll("[aria-invalid]")) {
    old.removeAttribute("aria-invalid");
    old.removeAttribute("aria-errormessage");
  }
  Object.entries(messages).forEach(([name, message], index) => {
    const alert = element("p", { role: "alert", class: "refusal", id: `refusal-${index}` }, message);
    const named = name && document.getElementsByName(name)[0];
    const field = named && named.closest(".field");
    if (!field || field.closest("[hidden]")) return byId("refusals").append(alert);
    const control = (query.get(name)?.includes("=") && field.querySelector(".range")) || named;
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-errormessage", alert.id);
    // Below the slider, which must not move while it is dragged.
    field.insertBefore(alert, field.querySelector(".help"));
    field.closest("details")?.setAttribute("open", "");
    if (!byId("to-refusal").firstChild) {
      byId("to-refusal").append(pointer(message, () => goToField(control)));
    }
    if (mayScrollTo(field)) alert.scrollIntoView({ block: "nearest" });
  });
}

// Never away from another field that is in use, nor under a slider that is being dragged.
function mayScrollTo(field) {
  return lastUsed.type !== "range" && (lastUsed.closest(".field") ?? field) === field;
}
