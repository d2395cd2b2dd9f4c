// What is drawn, before it has a place: boxes, grouped into blocks, and the links between them.

import { relationsOf, shownOf } from "./loading.js";
import { KIND_NAMES, pageSize, relationName } from "./vocabulary.js";
import { labelOf, number } from "./wording.js";

/**
 * A box is a record or a "show more" stub. A block is a box that is no part of another, followed by its
 * parts at every depth in musical order.
 */
export function arrange(graph, view) {
  const links = [...graph.links, ...graph.stubs.map(stubLink)];
  const wholes = new Map(links.filter(({ kind }) => kind === "PART_OF").map((link) => [link.start, link]));
  const leaving = Map.groupBy(graph.links, (link) => link.start);
  const records = [...graph.nodes.values()].map((node) => recordBox(node, graph, view, leaving.get(node.id) ?? []));
  const inOrder = records.flatMap((box) => [box, ...graph.stubs.filter(({ after }) => after === box.id).map(stubBox)]);
  const boxes = new Map(inOrder.map((box) => [box.id, box]));
  const parts = Map.groupBy([...wholes.values()].sort(musically(boxes)), (link) => link.end);
  const blocks = inOrder.filter((box) => !wholes.has(box.id)).map((head) => block(head, parts, boxes));
  const drawn = links.filter((link) => boxes.has(link.start) && boxes.has(link.end));
  return { boxes, blocks, links: withoutEchoes(drawn, graph.way).sort(byKind), way: graph.way };
}

const byKind = (a, b) => KIND_NAMES.indexOf(a.kind) - KIND_NAMES.indexOf(b.kind);

function musically(boxes) {
  const title = (link) => boxes.get(link.start)?.title ?? "";
  return (a, b) => (a.order ?? 0) - (b.order ?? 0) || (title(a) > title(b)) - (title(a) < title(b));
}

function recordBox(node, graph, view, leaving) {
  const shown = (kind) => leaving.filter((link) => link.kind === kind).map(({ end }) => graph.nodes.get(end));
  const relations = relationsOf(node, view);
  const unopened = relations.some((one) => !view.limit(node.id, one) && shownOf(graph, node.id, one) < one.count);
  const opened = relations.some((one) => view.limit(node.id, one));
  const toggle = unopened ? "expand" : opened ? "collapse" : null;
  const isEnd = [graph.origin.id, graph.way.at(-1)].includes(node.id);
  const kinds = leaving.filter(({ kind }) => kind === "DERIVED_FROM").flatMap(({ labels }) => labels);
  return { id: node.id, type: node.__typename, node, toggle, isEnd, ...labelOf(node, shown, kinds) };
}

function stubBox(stub) {
  const next = Math.min(stub.left, pageSize(stub.relation));
  const caption = `${relationName(stub.relation)}: ${number(stub.relation.count)} in all`;
  return { id: stub.id, type: "More", stub, title: `Show ${next} more`, caption };
}

function stubLink({ id, owner, relation: { kind, direction } }) {
  const [start, end] = direction === "IN" ? [id, owner] : [owner, id];
  return { kind, start, end, labels: [], order: Number.MAX_VALUE };
}

function block(head, parts, boxes) {
  const made = { boxes: [] };
  for (const waiting = [[head, 0]]; waiting.length;) {
    const [box, depth] = waiting.pop();
    made.boxes.push(Object.assign(box, { depth, block: made }));
    const own = (parts.get(box.id) ?? []).map((link) => boxes.get(link.start)).filter(Boolean);
    waiting.push(...own.reverse().map((part) => [part, depth + 1]));
  }
  return made;
}

/** A composer is credited on every movement and arrangement too. One line, to the whole or source, says it. */
function withoutEchoes(links, way) {
  const credited = new Set(
    links.filter(({ kind }) => kind === "CREATED_BY").map(({ start, end }) => `${start} ${end}`),
  );
  const above = Map.groupBy(
    links.filter(({ kind }) => kind === "PART_OF" || kind === "DERIVED_FROM"),
    (link) => link.start,
  );
  const echoes = ({ kind, start, end }) =>
    kind === "CREATED_BY" &&
    !way.includes(start) &&
    above.get(start)?.some((link) => credited.has(`${link.end} ${end}`));
  return links.filter((link) => !echoes(link));
}
