// A chart's readout by keyboard: the arrows move it, and on a map Enter stands for a click.

import { byId, pause, setText } from "./dom.js";

const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [-1, 0], ArrowUp: [1, 0] };
const LONG_STEP = 10; // with Shift
const DRAWN_AFTER = 100; // milliseconds; plotly draws a readout at most every 50

const places = new WeakMap(); // each plot's readout, as shares of its sides

// `sides` has the `values` that the readout stops at along x, and on a map along y, and the index
// of each to `start` from. `onPick` takes a row and a column.
export function offerKeys(plot, sides, onPick) {
  if (!sides) return;
  const { x, y = { values: [0], start: 0 } } = sides;
  // A new answer leaves the readout where it is.
  const shares = plot === document.activeElement && places.get(plot);
  const lasts = [y, x].map(({ values }) => values.length - 1);
  let place = shares ? shares.map((share, side) => Math.round(share * lasts[side])) : [y.start, x.start];
  const show = async () => {
    Plotly.Fx.hover(plot, { xval: x.values[place[1]], yval: y.values[place[0]] }, "xy");
    await pause(DRAWN_AFTER);
    const lines = plot.querySelectorAll(".hoverlayer :is(.line, text:not(:has(.line)))");
    setText(byId("readout"), [...lines].map((line) => line.textContent).join(". "));
  };
  plot.tabIndex = 0;
  plot.setAttribute("role", "application"); // so that a screen reader passes the arrows on
  plot.setAttribute("aria-description", `Arrow keys read it.${onPick ? " Enter moves you there." : ""}`);
  plot.onfocus = () => plot.matches(":focus-visible") && show();
  plot.onblur = () => Plotly.Fx.unhover(plot);
  plot.onkeydown = (event) => {
    const move = MOVES[event.key];
    if (event.key === "Enter") onPick?.(place);
    if (event.key === "Escape") Plotly.Fx.unhover(plot);
    if (!move || (move[0] && !sides.y) || event.altKey || event.metaKey) return;
    event.preventDefault();
    const step = event.shiftKey ? LONG_STEP : 1;
    place = lasts.map((last, side) => Math.max(0, Math.min(place[side] + step * move[side], last)));
    places.set(plot, place.map((index, side) => index / (lasts[side] || 1)));
    show();
  };
  if (plot === document.activeElement) plot.onfocus();
}
