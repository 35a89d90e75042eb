// A report's headings, paragraphs and tables. In them, leading spaces mean an indent.

import { element } from "./dom.js";

export function blocks(list, featured) {
  return list.map((block) => {
    if (block.kind === "table") return table(block, featured);
    if (block.kind === "heading") return element("h3", {}, block.text);
    return element("p", indent(block.text), block.text.trim());
  });
}

const indent = (text) => (text.startsWith(" ") ? { class: "indented" } : {});

function table({ header, rows, align }, featured) {
  const cell = (tag, text, column, more = {}) => {
    const made = element(tag, { ...indent(text), ...more }, text.trim());
    made.classList.toggle("number", align[column] === ">");
    made.classList.toggle("featured", Boolean(featured) && header[column] === featured);
    return made;
  };
  const head = header.map((text, column) => cell("th", text, column, { scope: "col" }));
  const body = rows.map(([first, ...rest]) => {
    const cells = rest.map((text, index) => cell("td", text, index + 1));
    return element("tr", {}, cell("th", first, 0, { scope: "row" }), ...cells);
  });
  const tbody = element("tbody", {}, ...body);
  if (!head.length) return element("table", {}, tbody);
  const thead = element("thead", {}, element("tr", {}, ...head));
  return element("table", { class: "columns" }, thead, tbody);
}
