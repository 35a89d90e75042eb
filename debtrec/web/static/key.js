// A chart's key and colour bars. As text, they wrap to any width.

import { element } from "./dom.js";

const GLYPHS = { circle: "●", square: "■", x: "✖\uFE0E", star: "★", diamond: "◆" };

export function keyEntry({ label, area, line, halo, marker }) {
  const swatch = element("span", { "aria-hidden": "true" });
  if (area) {
    swatch.className = "area";
    swatch.style.background = area;
  } else if (line) {
    swatch.className = "line";
    swatch.style.borderTop = `2px ${line.dash === "solid" ? "solid" : "dashed"} ${line.color}`;
    if (halo) swatch.style.background = swatch.style.outlineColor = halo.color;
  } else {
    swatch.className = "marker";
    swatch.textContent = GLYPHS[marker.symbol];
    swatch.style.color = marker.color;
    swatch.style.webkitTextStroke = `1px ${marker.line.color}`;
  }
  return element("li", {}, swatch, label);
}

export function bar({ title, colours, marks }) {
  const shades = element("div", { class: "shades" });
  shades.style.background = `linear-gradient(to right, ${colours})`;
  const labels = marks.map(([share, text]) => {
    const label = element("span", {}, text);
    label.style.left = `${100 * share}%`;
    return label;
  });
  return element("div", { class: "bar" }, title, shades, element("div", { class: "marks" }, ...labels));
}
