// The form: the fields that matter first, the rest folded away in groups, and a map's axes.

import { AgainstField } from "./against.js";
import { ChangesField } from "./changes.js";
import { byId, element, lastUsed, setText } from "./dom.js";
import * as query from "./query.js";

const fields = new Map(); // by key
const folds = new Map(); // each group's <details>, by title
const axisControls = {}; // for x and y
let kind, currentAxes; // as last shown

// `isReplaced` says that the question changed from outside the form, as by a link.
export function showForm(form, isReplaced, onChange) {
  setText(byId("title"), form.title);
  document.title = `${form.title} · debtrec`;
  byId("reset").disabled = !query.changed().length;
  for (const [name, control] of Object.entries(form.controls)) {
    const Kind = control.changes ? ChangesField : control.choices ? AgainstField : Field;
    if (!fields.has(name)) fields.set(name, new Kind(name, control, onChange));
    fields.get(name).show(control, isReplaced);
  }
  // At other times a field would jump away from under the keyboard.
  if (isReplaced || form.kind !== kind) arrange(form);
  kind = form.kind;
  for (const fold of folds.values()) {
    const count = fold.querySelectorAll(".changed").length;
    setText(fold.querySelector(".count"), count ? `${count} changed` : "");
  }
  listFolded(form);
}

// A closed fold still shows the figures in it that the answer rests on.
function listFolded({ groups, controls }) {
  for (const [title, names] of Object.entries(groups)) {
    const fold = folds.get(title);
    const items = names
      .filter((name) => controls[name].gist && fold.contains(fields.get(name).root))
      .map((name) => controls[name])
      .map(({ label, gist }) => element("span", {}, label, element("span", {}, gist)));
    fold.querySelector(".inside").replaceChildren(...items);
  }
}

// Puts each field at the top of the form, or in its group's fold.
function arrange(form) {
  const focused = document.activeElement;
  const roots = (names) => names.map((name) => fields.get(name).root);
  setChildren(byId("leading"), roots(form.leading));
  for (const [title, names] of Object.entries(form.groups)) {
    if (!folds.has(title)) folds.set(title, addFold(title));
    const rest = names.filter((name) => !form.leading.includes(name));
    setChildren(folds.get(title).lastChild, roots(rest));
    folds.get(title).hidden = !rest.length;
    if (rest.some((name) => fields.get(name).hasRows)) folds.get(title).open = true;
  }
  if (document.activeElement !== focused) focused.focus({ preventScroll: true });
}

// A child that is already in its place is not touched, since it may be a slider in mid-drag.
function setChildren(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

function addFold(title) {
  const notes = ["count", "inside"].map((name) => element("span", { class: name }));
  const summary = element("summary", {}, element("span", {}, title), ...notes);
  return byId("folded").appendChild(element("details", {}, summary, element("div")));
}

// One key's label, input, slider and help.
class Field {
  constructor(name, control, onChange) {
    this.name = name;
    this.onChange = onChange;
    const id = `key-${name}`;
    const attributes = { id, name, "aria-describedby": `${id}-unit ${id}-help` };
    const verbatim = { ...attributes, autocapitalize: "none", spellcheck: "false" };
    if (control.options) {
      this.input = element("select", attributes, ...control.options.map((word) => new Option(word, word)));
    } else if (control.isFormula) {
      this.input = element("textarea", { ...verbatim, rows: 2 });
    } else {
      this.input = element("input", { ...verbatim, type: "text" });
    }
    this.slider = element("input", { type: "range" });
    this.label = element("label", { for: id });
    this.unit = element("span", { id: `${id}-unit`, class: "unit" });
    this.help = element("span", { id: `${id}-help` });
    const title = element("div", {}, this.label, this.unit);
    this.root = element(
      "div",
      { class: control.isFormula ? "field formula" : "field" },
      element("div", { class: "entry" }, title, this.input),
      this.slider,
      element("p", { class: "help" }, this.help, " ", element("code", {}, name)),
    );

    this.input.addEventListener("input", () => {
      this.change(control.options ? null : this.input); // each choice is a step of its own
      query.remember();
    });
    this.input.addEventListener("blur", () => this.fill());
    this.slider.addEventListener("input", () => this.slide());
    this.slider.addEventListener("change", query.remember);
  }

  change(editedControl) {
    this.wasSlid = editedControl === this.slider;
    this.onChange({ ...this.control.patch, [this.name]: this.input.value }, editedControl);
  }

  slide() {
    const number = this.slider.valueAsNumber.toLocaleString("en", { maximumFractionDigits: 9 });
    this.input.value = number + this.control.slider.suffix;
    this.slider.setAttribute("aria-valuetext", this.input.value);
    this.change(this.slider);
  }

  // What is being typed or dragged is left alone, unless the whole question was replaced.
  show(control, isReplaced) {
    this.control = control;
    setText(this.label, control.label); // which changes when the house becomes collateral
    this.slider.setAttribute("aria-label", `${control.label}, slider`);
    setText(this.unit, control.unit);
    setText(this.help, control.help);
    if (!control.options) this.input.placeholder = control.placeholder;
    if (isReplaced || document.activeElement !== this.input) this.fill();
    this.root.classList.toggle("changed", this.typed !== undefined);
    this.slider.hidden = !control.slider;
    if (control.slider && (isReplaced || !(this.wasSlid && lastUsed === this.slider))) {
      const { min, max, step, value } = control.slider;
      Object.assign(this.slider, { min, max, step, value });
      this.slider.setAttribute("aria-valuetext", this.input.value);
    }
  }

  // The address keeps an entry that a later one overrules, but the form does not show it.
  get typed() {
    const text = query.get(this.name);
    return text === this.control.overruled ? undefined : text;
  }

  fill() {
    this.input.value = (this.control.options ? undefined : this.typed) ?? this.control.value;
  }
}

// Shows the controls for what a map varies and over what range, or hides them if it has no axes.
export function showAxes({ axes, labels }, isReplaced, onChange) {
  byId("axes").hidden = !axes;
  if (!axes) return;
  currentAxes = axes.chosen;
  for (const key of Object.keys(currentAxes)) {
    axisControls[key] ??= addAxis(key, labels[key], axes.choices, onChange);
    const { select, range } = axisControls[key];
    const names = Object.assign({}, ...Object.values(axes.choices));
    for (const option of select.options) setText(option, names[option.value]);
    const [name, typedRange] = query.get(key)?.split(/=(.*)/) ?? [];
    select.value = name;
    if (!select.value) select.value = currentAxes[key].name;
    range.placeholder = currentAxes[key].range;
    if (isReplaced || document.activeElement !== range) {
      range.value = typedRange ?? currentAxes[key].range;
    }
  }
}

function addAxis(key, title, choices, onChange) {
  const groups = Object.entries(choices).map(([label, names]) => {
    const options = Object.entries(names).map(([name, text]) => new Option(text, name));
    return element("optgroup", { label }, ...options);
  });
  const select = element("select", { id: `key-${key}`, name: key }, ...groups);
  const range = element("input", { type: "text", class: "range", "aria-label": `${title}, FROM..TO` });
  const label = element("label", { for: select.id }, title);
  const entry = element("div", { class: "entry" }, label, select, range);
  byId("axes").append(element("div", { class: "field" }, entry));

  select.addEventListener("input", () => {
    const other = key === "x" ? "y" : "x";
    // Choosing what the other axis has swaps the two. Else that one stays as it is.
    const kept = select.value === currentAxes[other].name ? key : other;
    const text = query.get(kept) ?? `${currentAxes[kept].name}=${currentAxes[kept].range}`;
    onChange({ [other]: text, [key]: select.value });
  });
  range.addEventListener("input", () => {
    const withoutRange = select.value === currentAxes[key].usual ? null : select.value;
    const text = withPeriod(range.value, currentAxes[key].suffix);
    onChange({ [key]: text ? `${select.value}=${text}` : withoutRange }, range);
    query.remember();
  });
  range.addEventListener("blur", () => {
    range.value = query.get(key)?.split(/=(.*)/)[1] ?? range.placeholder;
  });
  return { select, range };
}

// A range of bare figures is in the period that the axis shows, and the address must say so.
function withPeriod(text, suffix) {
  return text.trim() + (/^[^a-z/]*\d[km%]?\s*\.\.[^a-z/]*\d[km%]?\s*$/i.test(text) ? suffix : "");
}
