// The records and links of a view as files.

import { element } from "../site.js";
import { factsOf, nameOf } from "./wording.js";

const NODE_COLUMNS = {
  type: (node) => node.__typename,
  label: nameOf,
  details: (node) =>
    factsOf(node)
      .map(([name, value]) => `${name}: ${value}`)
      .join(". "),
  uri: (node) => node.uri,
};
const LINK_COLUMNS = {
  kind: (link) => link.kind,
  labels: (link) => link.labels.join("; "),
  order: (link) => link.order,
};
const GRAPHML = "http://graphml.graphdrawing.org/xmlns";
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function recordsCsv({ nodes }) {
  return csv({ id: (node) => node.id, ...NODE_COLUMNS }, [...nodes.values()]);
}

export function linksCsv({ nodes, links }) {
  const ends = {
    source: (link) => link.start,
    source_label: (link) => nameOf(nodes.get(link.start)),
    target: (link) => link.end,
    target_label: (link) => nameOf(nodes.get(link.end)),
  };
  return csv({ ...ends, ...LINK_COLUMNS }, links);
}

/** The byte order mark tells Excel that the file is UTF-8. */
function csv(columns, items) {
  const rows = [Object.keys(columns), ...items.map((item) => Object.values(columns).map((column) => column(item)))];
  return new Blob(["\ufeff", ...rows.map((row) => `${row.map(cell).join(",")}\r\n`)], { type: "text/csv" });
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${value.replace(/^(?=\s*[=+\-@＝＋－＠]|[\t\r\n])/, "'").replaceAll('"', '""')}"`;
}

export function graphml({ nodes, links }) {
  const xml = document.implementation.createDocument(GRAPHML, "graphml");
  const add = (parent, tag, attributes) => {
    const made = parent.appendChild(xml.createElementNS(GRAPHML, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const describe = (made, columns, item) => {
    for (const [key, column] of Object.entries(columns)) {
      const value = String(column(item) ?? "").replace(NOT_XML, "\ufffd");
      if (value) add(made, "data", { key }).textContent = value;
    }
    made.after("\n");
  };
  for (const [domain, columns] of [
    ["node", NODE_COLUMNS],
    ["edge", LINK_COLUMNS],
  ]) {
    for (const id of Object.keys(columns)) {
      add(xml.documentElement, "key", {
        id,
        for: domain,
        "attr.name": id,
        "attr.type": id === "order" ? "double" : "string",
      });
    }
  }
  const graph = add(xml.documentElement, "graph", { edgedefault: "directed" });
  for (const node of nodes.values()) describe(add(graph, "node", { id: node.id }), NODE_COLUMNS, node);
  for (const link of links) describe(add(graph, "edge", { source: link.start, target: link.end }), LINK_COLUMNS, link);
  const text = new XMLSerializer().serializeToString(xml);
  return new Blob(['<?xml version="1.0" encoding="UTF-8"?>\n', text], { type: "application/graphml+xml" });
}
