// How the drawing looks, in the page's own colours. The legend in graph.html shows the same shapes and lines.

export const TITLE = { size: 14, line: 18 };
export const CAPTION = { size: 12, line: 15 };

export function theme() {
  const page = getComputedStyle(document.documentElement);
  const names = [
    "paper",
    "card",
    "tint",
    "wash",
    "rule",
    "edge",
    "ink",
    "soft",
    "rubric",
    "blue",
    "green",
    "serif",
    "sans",
  ];
  return Object.fromEntries(names.map((name) => [name, page.getPropertyValue(`--${name}`).trim()]));
}

export function styles() {
  const { paper, card, tint, wash, rule, edge, ink, soft, rubric, blue, green, serif, sans } = theme();
  const text = (font, { size, line }, color) => ({
    "font-family": font,
    "font-size": size,
    "line-height": line / size,
    color,
  });
  const line = (color, width, dashes) => ({
    "line-color": color,
    "source-arrow-color": color,
    "target-arrow-color": color,
    width,
    ...(dashes && { "line-style": "dashed", "line-dash-pattern": dashes }),
  });
  return Object.entries({
    core: { "active-bg-opacity": 0 },
    node: {
      shape: "rectangle",
      width: "data(width)",
      height: "data(height)",
      "overlay-opacity": 0,
      "z-index-compare": "manual",
    },
    ".frame": { "background-color": wash, events: "no", "z-index": 0 },
    ".box": { "background-color": card, "border-width": 1, "border-color": ink, "z-index": 3 },
    ".box.part": { "border-color": edge },
    ".Contributor": { shape: "round-rectangle", "corner-radius": 20, "border-color": blue },
    ".Instantiation": { "border-color": green, "border-style": "dashed", "border-dash-pattern": [4, 3] },
    ".Container": { "border-color": green, "border-width": 2.5 },
    ".Media": { shape: "cut-rectangle", "border-color": green },
    ".box.More": { "background-color": paper, "border-color": edge, "border-style": "dotted" },
    ".box.end": { "background-color": tint },
    ".box.chosen": { "outline-width": 3, "outline-color": rubric, "outline-offset": 1 },
    ".text": {
      label: "data(label)",
      "background-opacity": 0,
      "text-halign": "right",
      "text-valign": "bottom",
      "text-justification": "left",
      "text-wrap": "wrap",
      "text-max-width": 9999,
      events: "no",
      "z-index": 4,
    },
    ".title": text(serif, TITLE, ink),
    ".title.stub": text(sans, TITLE, rubric),
    ".caption": text(sans, CAPTION, soft),
    ".toggle": {
      ...text(sans, { size: 15, line: 15 }, soft),
      label: "data(label)",
      shape: "ellipse",
      "background-color": wash,
      "border-width": 1,
      "border-color": rule,
      "text-valign": "center",
      "z-index": 5,
    },
    edge: {
      "curve-style": "unbundled-bezier",
      "edge-distances": "node-position",
      "control-point-weights": "data(weights)",
      "control-point-distances": "data(distances)",
      "source-endpoint": "data(start)",
      "target-endpoint": "data(end)",
      "arrow-scale": 0.85,
      events: "no",
      "z-index-compare": "manual",
      "z-index": 1,
    },
    "edge.part": {
      ...line(ink, 1),
      "curve-style": "segments",
      "segment-weights": "data(weights)",
      "segment-distances": "data(distances)",
    },
    "edge.derivation": { ...line(rubric, 1.6), "source-arrow-shape": "triangle", "arrow-scale": 1, "z-index": 2 },
    "edge.version": { ...line(rubric, 1.4, [9, 4]), "source-arrow-shape": "diamond", "target-arrow-shape": "diamond" },
    "edge.other": { ...line(soft, 1.2, [8, 3, 2, 3]), "target-arrow-shape": "vee" },
    "edge.creation": { ...line(blue, 1.4, [2, 3]), "source-arrow-shape": "circle", "arrow-scale": 0.6 },
    "edge.credit": { ...line(blue, 1.1, [6, 4]), "source-arrow-shape": "square", "arrow-scale": 0.6 },
    "edge.holding": line(green, 1),
    "edge.faint": { opacity: 0.4 },
  }).map(([selector, style]) => ({ selector, style }));
}
