// Laying out an answer.

import { blocks } from "./blocks.js";
import { showCharts } from "./charts.js";
import { byId, element, setText } from "./dom.js";

// Resolves once the charts in sight are drawn.
export function showAnswer(answer, view, onMove) {
  document.body.dataset.view = view;
  setText(byId("headline"), answer.headline);
  setText(byId("command"), answer.command);
  const warnings = answer.warnings.map((text) => element("p", { class: "warning" }, text));
  byId("opening").replaceChildren(...blocks(answer.opening), ...warnings);
  byId("tables").replaceChildren(...blocks(answer.tables, answer.featured));
  byId("notes").replaceChildren(...blocks(answer.notes));
  return showCharts(answer.charts, answer.featured, (place) => onMove({ ...answer.move, ...place }));
}
