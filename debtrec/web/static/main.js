// Wiring the parts together.

import { showAnswer } from "./answer.js";
import { Asker } from "./asking.js";
import { byId } from "./dom.js";
import { offerFiles, showFileNotes } from "./files.js";
import { showAxes, showForm } from "./form.js";
import { followLinks, hideViews, loadBundled, showSource, startFrom } from "./navigation.js";
import * as query from "./query.js";

const asker = new Asker(showControls, (answer, view) => showAnswer(answer, view, move));
const askAfresh = () => asker.ask(true);

function showControls(form, isReplaced) {
  showSource(form.source, form.labels);
  hideViews(form.idleViews);
  showForm(form, isReplaced, change);
  showAxes(form, isReplaced, change);
  showFileNotes(form.source);
}

// For an edit in the form.
function change(values, control) {
  query.patch(values, control);
  asker.ask();
}

// For a change from outside the form, which must then be filled in again.
function move(values) {
  query.patch(values);
  askAfresh();
}

function openFile(sourceQuery) {
  startFrom({ view: query.get("view"), ...sourceQuery });
  askAfresh();
}

byId("figures").addEventListener("submit", (event) => event.preventDefault());
byId("reset").addEventListener("click", () => {
  byId("title").focus(); // the button is about to go
  move(Object.fromEntries(query.changed().map((name) => [name, null])));
});
followLinks(askAfresh);
offerFiles(openFile, (error) => asker.report(error));
loadBundled();
asker.watch();
askAfresh();
