// The Cytoscape canvas.

import cytoscape from "../vendor/cytoscape.js";
import { wrapped } from "./labels.js";
import { BOX_WIDTH, FRAME, layOut } from "./layout.js";
import { route } from "./routing.js";
import { CAPTION, styles, theme, TITLE } from "./styles.js";
import { kindOf } from "./vocabulary.js";

const PADDING = { left: 12, right: 30, top: 6 };
const BASELINE = 2; // Cytoscape sets a line at the top of its leading
const TOGGLE = 18;
const PHONE = matchMedia("(max-width: 30rem)").matches;
const MARGIN = PHONE ? 8 : 28;
const LEGIBLE = PHONE ? 0.66 : 0.8; // below this zoom the captions are too small to read
const MAX_IMAGE_SIDE = 16000;

export class Drawing {
  /** `onTap` gets a box, or nothing for the background, and whether the tap asks to expand or collapse it. */
  constructor(container, onTap) {
    const still = { autoungrabify: true, autounselectify: true, boxSelectionEnabled: false };
    const pixelRatio = Math.max(devicePixelRatio, 2); // labels are cached as pictures, which blur at less
    this.cy = cytoscape({ container, style: styles(), minZoom: 0.05, maxZoom: 2.5, pixelRatio, ...still });
    this.boxes = new Map();
    const boxOf = ({ target }) => (target === this.cy ? undefined : this.boxes.get(target.data("box")));
    this.cy.on("tap", (event) => onTap(boxOf(event), event.target !== this.cy && event.target.hasClass("toggle")));
    this.cy.on("mouseover mouseout", "node", ({ type }) =>
      container.classList.toggle("pointing", type === "mouseover"),
    );
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.cy.style(styles()));
  }

  /** The box `anchor`, if it was there before, keeps its place on the screen. Otherwise the view starts afresh. */
  async draw(arranged, anchor, origin) {
    await measure([...arranged.boxes.values()]);
    const before = this.boxes.get(anchor);
    const columns = layOut(arranged);
    this.boxes = arranged.boxes;
    this.cy.batch(() => {
      this.cy.elements().remove();
      this.cy.add([
        ...arranged.blocks.filter(({ margin }) => margin).map(frame),
        ...[...arranged.boxes.values()].flatMap(boxElements),
        ...arranged.links.map((link) => edge(link, arranged.boxes, route(link, arranged.boxes, columns))),
      ]);
    });
    const after = this.boxes.get(anchor);
    if (before && after) this.hold(before, after);
    else this.start(this.boxes.get(origin));
  }

  hold(before, after) {
    const { cy } = this;
    cy.panBy({ x: (before.x - after.x) * cy.zoom(), y: (before.y - after.y) * cy.zoom() });
    const own = cy.getElementById(after.id);
    this.bringIn(own.closedNeighborhood().nodes());
    this.bringIn(own);
  }

  /** All of it if that is legible, and otherwise as much as fits around the origin. */
  start(origin) {
    const { cy } = this;
    const all = cy.nodes().boundingBox();
    const zoom = Math.min((cy.width() - 2 * MARGIN) / all.w, (cy.height() - 2 * MARGIN) / all.h);
    cy.zoom(Math.min(Math.max(zoom, LEGIBLE), 1.1));
    cy.center();
    this.bringIn(cy.nodes());
    this.bringIn(cy.getElementById(origin.id));
  }

  /** Pans no further than needed. Of what is too large for the screen, the top left is shown. */
  bringIn(nodes) {
    const { x1, x2, y1, y2 } = nodes.renderedBoundingBox();
    const shift = (low, high, size) => Math.max(MARGIN - low, Math.min(0, size - MARGIN - high));
    this.cy.panBy({ x: shift(x1, x2, this.cy.width()), y: shift(y1, y2, this.cy.height()) });
  }

  select(id, reveal) {
    const { cy } = this;
    const chosen = cy.getElementById(id ?? "");
    cy.batch(() => {
      cy.elements().removeClass("chosen faint");
      if (chosen.nonempty()) cy.edges().not(chosen.addClass("chosen").connectedEdges()).addClass("faint");
    });
    if (reveal && chosen.nonempty()) this.bringIn(chosen);
  }

  zoomBy(factor) {
    const { cy } = this;
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  }

  fit() {
    this.cy.fit(undefined, MARGIN);
  }

  image() {
    const { w, h } = this.cy.elements().boundingBox();
    const scale = Math.min(2, MAX_IMAGE_SIDE / Math.max(w, h));
    return this.cy.png({ output: "blob-promise", full: true, scale, bg: theme().paper });
  }
}

async function measure(boxes) {
  const { serif, sans } = theme();
  const fonts = { title: `${TITLE.size}px ${serif}`, caption: `${CAPTION.size}px ${sans}` };
  const text = (name) => boxes.map((box) => box[name]).join("");
  await Promise.allSettled(Object.entries(fonts).map(([name, font]) => document.fonts.load(font, text(name))));
  const width = BOX_WIDTH - PADDING.left - PADDING.right;
  for (const box of boxes) {
    box.lines = {
      title: wrapped(box.title, fonts.title, width, 3),
      caption: wrapped(box.caption, fonts.caption, width, 2),
    };
    box.height = 2 * PADDING.top + box.lines.title.length * TITLE.line + box.lines.caption.length * CAPTION.line;
  }
}

const centre = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });

function frame({ x, y, width, height }) {
  return { classes: "frame", data: { width: width + 2 * FRAME, height }, position: centre({ x, y, width, height }) };
}

/** Cytoscape gives a node one label in one font, so the title, the caption and the toggle are nodes of their own. */
function boxElements(box) {
  const { id, x, y, width, height, lines } = box;
  const text = (name, top) => ({
    classes: ["text", name, box.stub ? "stub" : []].flat(),
    data: { box: id, label: lines[name].join("\n"), width: 1, height: 1 },
    position: { x: x + PADDING.left, y: y + PADDING.top + BASELINE + top },
  });
  const toggle = {
    classes: "toggle",
    data: { box: id, label: box.toggle === "expand" ? "+" : "−", width: TOGGLE, height: TOGGLE },
    position: { x: x + width - PADDING.right / 2, y: y + height / 2 },
  };
  return [
    {
      classes: ["box", box.type, box.depth && "part", box.isEnd && "end"].filter(Boolean),
      data: { id, box: id, width, height },
      position: centre(box),
    },
    text("title", 0),
    ...(lines.caption.length ? [text("caption", lines.title.length * TITLE.line)] : []),
    ...(box.toggle ? [toggle] : []),
  ];
}

/** Cytoscape wants each inner point as a fraction along the line between the centres, and a distance from it. */
function edge(link, boxes, points) {
  const [a, b] = [centre(boxes.get(link.start)), centre(boxes.get(link.end))];
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy) || 1;
  const inner = points.slice(1, -1).map(([x, y]) => [x - a.x, y - a.y]);
  const offset = ([x, y], from) => `${x - from.x}px ${y - from.y}px`;
  const data = {
    source: link.start,
    target: link.end,
    weights: inner.map(([x, y]) => (x * dx + y * dy) / length ** 2),
    distances: inner.map(([x, y]) => (y * dx - x * dy) / length),
    start: offset(points[0], a),
    end: offset(points.at(-1), b),
  };
  return { classes: kindOf(link.kind).group, data };
}
