// The field for dated changes: a row for each, which together make one entry of the query.

import { element, setText } from "./dom.js";
import * as query from "./query.js";

const NONE = "none"; // unlike a blank, this drops the changes that the scenario starts with

export class ChangesField {
  #shownText; // what the rows stand for

  constructor(name, control, onChange) {
    this.name = name;
    this.onChange = onChange;
    this.keys = control.changeKeys;
    this.rows = element("div");
    this.help = element("span", { id: `key-${name}-help` });
    this.adder = element("button", { type: "button", id: "add-change" }, "Add a change");
    const legend = element("legend", {}, control.label);
    const attributes = { name, "aria-describedby": this.help.id };
    this.root = element(
      "div",
      { class: "field changes" },
      element("fieldset", attributes, legend, this.rows, this.adder),
      element("p", { class: "help" }, this.help, " ", element("code", {}, name)),
    );
    this.adder.addEventListener("click", () => this.#add());
  }

  // The rows are left alone while they are edited, since one with no value is in no query.
  show(control, isReplaced) {
    this.startsWithChanges = control.startsWithChanges;
    setText(this.help, control.help);
    this.root.classList.toggle("changed", query.get(this.name) !== undefined);
    const text = query.get(this.name) ?? control.value;
    if (!isReplaced && text === this.#shownText) return;
    this.#shownText = text;
    this.rows.replaceChildren(...control.changes.map((change) => this.#row(change)));
  }

  get hasRows() {
    return this.rows.childElementCount > 0;
  }

  #add() {
    const years = this.#changes().map((change) => Math.floor(Number(change.years)) || 0);
    const [key] = Object.keys(this.keys);
    const row = this.#row({ years: String(Math.max(0, ...years) + 1), key, value: "" });
    this.rows.appendChild(row).querySelector(".years").select();
  }

  #row({ years, key, value }) {
    const text = (kind, label) => element("input", { type: "text", class: kind, "aria-label": label });
    const [yearsInput, valueInput] = [text("years", "Years from now"), text("value", "New value")];
    const options = Object.entries(this.keys).map(([name, { label }]) => new Option(label, name));
    if (!Object.hasOwn(this.keys, key)) options.push(new Option(key, key)); // to be refused
    const select = element("select", { "aria-label": "What changes" }, ...options);
    const remover = element("button", { type: "button", "aria-label": "Remove this change" }, "×");
    const date = element("label", {}, "After ", yearsInput, " years");
    const note = element("p", { class: "unfinished" }, "This is left out until it has a value.");
    const row = element("div", { class: "change" }, date, remover, select, valueInput, note);
    const showHints = () => {
      valueInput.placeholder = this.keys[select.value]?.example ?? "";
      note.hidden = Boolean(valueInput.value.trim());
    };
    [yearsInput.value, select.value, valueInput.value] = [years, key, value];
    showHints();

    row.addEventListener("input", ({ target }) => {
      showHints();
      this.#send(target === select ? null : target);
    });
    remover.addEventListener("click", () => {
      this.adder.focus(); // this button is about to go
      row.remove();
      this.#send(null);
    });
    return row;
  }

  #changes() {
    return [...this.rows.children].map((row) => {
      const [years, key, value] = [...row.querySelectorAll("input, select")].map((c) => c.value.trim());
      return { years, key, value };
    });
  }

  #send(editedControl) {
    const finished = this.#changes().filter(({ value }) => value);
    const text = finished.map(({ years, key, value }) => `${years}:${key}=${value}`).join("; ") || NONE;
    if (text === this.#shownText) return;
    this.#shownText = text;
    const isAsAtStart = text === NONE && !this.startsWithChanges;
    this.onChange({ [this.name]: isAsAtStart ? null : text }, editedControl);
    query.remember();
  }
}
