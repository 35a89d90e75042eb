// The links to the views and to the bundled scenarios.

import { byId, element, setCurrent } from "./dom.js";
import * as query from "./query.js";

export function showShelves(shelves) {
  const rows = shelves.map(({ title, view, scenarios }) => {
    const links = Object.entries(scenarios).map(([name, about]) =>
      element("a", { "data-scenario": name, "data-suits": view, title: about }, name),
    );
    return element("div", { class: "shelf" }, element("span", {}, title), ...links);
  });
  byId("shelves").replaceChildren(...rows);
}

export function showLinks(form) {
  for (const link of byId("views").children) {
    const { view } = link.dataset;
    link.href = query.address({ ...query.all(), view: view === "household" ? "" : view });
    setCurrent(link, view === query.view());
  }
  for (const link of byId("shelves").querySelectorAll("a")) {
    const { scenario, suits } = link.dataset;
    link.href = query.address({ scenario, view: query.get("view") || suits });
    setCurrent(link, form?.isBundled && form.source === scenario);
  }
}

export function followLinks(onMove) {
  document.addEventListener("click", (event) => {
    const link = event.target.closest("nav a");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    showLinks();
    query.go(link.href);
    onMove();
  });
  addEventListener("popstate", () => {
    query.reread();
    onMove();
  });
}
