// Wiring the parts together.

import { showAnswer } from "./answer.js";
import { Asker } from "./asking.js";
import { showAxes } from "./axes.js";
import { byId } from "./dom.js";
import { offerFiles, showCommandNote } from "./files.js";
import { showForm } from "./form.js";
import { followLinks, showLinks, showShelves } from "./navigation.js";
import * as query from "./query.js";
import { json } from "./server.js";

const asker = new Asker(showControls, (answer, view) => showAnswer(answer, view, move));
const askAfresh = () => asker.ask(true);

function showControls(form, isReplaced) {
  showForm(form, isReplaced, change);
  showAxes(form.axes, isReplaced, change);
  showLinks(form);
  showCommandNote(form);
}

function change(values) {
  query.patch(values);
  asker.ask();
}

function move(values) {
  query.patch(values);
  query.remember();
  askAfresh();
}

byId("figures").addEventListener("submit", (event) => event.preventDefault());
byId("reset").addEventListener("click", () => {
  const dropped = Object.fromEntries(query.changed().map((name) => [name, ""]));
  query.go(query.address({ ...query.all(), ...dropped }));
  byId("title").focus(); // the button is about to go
  askAfresh();
});
followLinks(askAfresh);
offerFiles(askAfresh, (error) => asker.report(error));
asker.watch();
showShelves(await json("/shelves"));
showLinks();
askAfresh();
