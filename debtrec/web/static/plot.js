// Drawing one figure with plotly, in the page's fonts and colours.

import { element } from "./dom.js";
import { offerKeys } from "./readout.js";

export const darkMode = matchMedia("(prefers-color-scheme: dark)");

// Resolves to whether plotly is ready. A later `attempt` passes over a broken copy in the cache.
export function loadPlotly(attempt) {
  const script = element("script", { src: `static/plotly.js${attempt ? `?${attempt}` : ""}` });
  return new Promise((resolve) => {
    script.onload = script.onerror = () => {
      script.remove();
      resolve("Plotly" in window);
    };
    document.head.append(script);
  });
}

// The mode bar has buttons that send a chart away.
const CONFIG = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };

export async function draw(plot, { data, layout }, hover, onClick) {
  const traces = hover ? [hoverLayer(hover), ...data] : data;
  await Plotly.react(plot, traces, { ...structuredClone(layout), template: template() }, CONFIG);
  if (!hover) return offerKeys(plot, layout.hovermode && { x: { values: data[0].x, start: 0 } });
  const pick = ([row, column]) =>
    onClick({ [hover.x.name]: hover.x.texts[column], [hover.y.name]: hover.y.texts[row] });
  plot.removeAllListeners("plotly_click");
  plot.on("plotly_click", ({ points: [point] }) => pick(point.pointIndex));
  offerKeys(plot, hover, pick);
}

// An invisible grid over the map's image, which catches the pointer.
function hoverLayer({ x, y, remarks }) {
  const text = y.phrases.map((up, row) =>
    x.phrases.map((across, column) => {
      const [first, ...rest] = remarks.map(({ phrases, cells }) => phrases[cells[row][column]]);
      return [`<b>${first}</b>`, ...rest.filter(Boolean), across, up].join("<br>");
    }),
  );
  const invisible = { opacity: 0, showscale: false, zsmooth: "fast" };
  const z = remarks[0].cells;
  return { type: "heatmap", x: x.values, y: y.values, z, text, hoverinfo: "text", ...invisible };
}

function template() {
  const style = getComputedStyle(document.body);
  const [ink, muted, rule, card] = ["ink", "muted", "rule", "card"].map((name) =>
    style.getPropertyValue(`--${name}`).trim(),
  );
  const axis = {
    fixedrange: true,
    zeroline: false,
    gridcolor: rule,
    ticks: "outside",
    tickcolor: rule,
    tickangle: 0,
    ticklabeloverflow: "allow", // measuring the labels is a sixth of the drawing
    ticklen: 3,
    title: { font: { size: 12 }, standoff: 6 },
    spikecolor: muted,
    spikethickness: 1,
  };
  const layout = {
    font: { family: style.fontFamily, size: 11, color: muted },
    paper_bgcolor: card,
    plot_bgcolor: card,
    margin: { l: 44, r: 10, t: 8, b: 42 },
    showlegend: false,
    dragmode: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: card, bordercolor: muted, align: "left", font: { color: ink, size: 12 } },
    annotationdefaults: { showarrow: false, borderpad: 2, font: { color: ink, size: 12 } },
    xaxis: axis,
    yaxis: axis,
  };
  return { layout };
}
