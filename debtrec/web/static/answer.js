// Laying out an answer.

import { blocks } from "./blocks.js";
import { showCharts } from "./charts.js";
import { byId, element, setText } from "./dom.js";

// Resolves once the charts in sight are drawn.
export function showAnswer(answer, view, onMove) {
  document.body.dataset.view = view;
  setText(byId("headline"), answer.headline);
  showCommand(answer.command);
  const warnings = answer.warnings.map((text) => element("p", { class: "warning" }, text));
  byId("opening").replaceChildren(...blocks(answer.opening), ...warnings);
  byId("tables").replaceChildren(...blocks(answer.tables, answer.featured));
  byId("notes").replaceChildren(...blocks(answer.notes));
  return showCharts(answer.charts, answer.featured, (place) => onMove({ ...answer.move, ...place }));
}

// Word by word, so that a line never breaks inside a flag.
function showCommand(command) {
  if (byId("command").textContent === command) return;
  const words = command.split(" ").flatMap((word) => [" ", element("span", {}, word)]);
  byId("command").replaceChildren(...words.slice(1));
}
