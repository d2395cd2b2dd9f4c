// From a view to its records and links, through the public GraphQL API.

import { ask } from "../site.js";
import { MAX_NODES } from "./view.js";
import { KIND_NAMES, kindOf } from "./vocabulary.js";

const RECORD = `
  fragment Record on Node {
    __typename id uri status linkCounts { kind direction count }
    ... on Work {
      title uniformTitle type key instrumentation numbers { scheme value } creators { role contributor { name } }
    }
    ... on Contributor { name dates }
    ... on Instantiation {
      format partial work { uniformTitle } container { title publisher year } performers { role contributor { name } }
    }
    ... on Container { title format publisher year }
    ... on Media { label fileName mediaType }
  }`;
const FOCUS = `query Focus($id: ID!) { found: node(id: $id) { ...Record } } ${RECORD}`;
const FAMILY = `query Family($id: ID!, $first: Int) {
  found: family(id: $id, first: $first) { complete nodes { ...Record } } } ${RECORD}`;
const CONNECTION = `query Connection($from: ID!, $to: ID!, $via: [LinkKind!]) {
  found: shortestConnection(start: $from, end: $to, via: $via) { complete nodes { ...Record } }
  ends: subgraph(ids: [$from, $to]) { nodes { ...Record } } } ${RECORD}`;
const NEIGHBOURS = `query Neighbours($id: ID!, $kind: LinkKind!, $direction: Direction!, $first: Int) {
  node(id: $id) { neighbours(kind: $kind, direction: $direction, first: $first) { nodes { ...Record } } } } ${RECORD}`;
const LINKS = "query Links($ids: [ID!]!) { subgraph(ids: $ids) { links { kind start end labels order } } }";

const answers = new Map();

export const forget = () => answers.clear();

function remembered(query, variables) {
  const key = JSON.stringify([query, variables]);
  if (!answers.has(key)) {
    answers.set(key, ask(query, variables));
    answers.get(key).catch(() => answers.delete(key));
  }
  return answers.get(key);
}

const passes = (view, kind) => kindOf(kind) && !view.hide.has(kindOf(kind).group);

/** The ways out of a node that the filters let through. */
export function relationsOf(node, view) {
  const wanted = ({ kind, direction }) => passes(view, kind) && !view.hide.has(kindOf(kind).leadsTo[direction]);
  return node.linkCounts.filter(wanted).sort((a, b) => KIND_NAMES.indexOf(a.kind) - KIND_NAMES.indexOf(b.kind));
}

/**
 * `nodes` is a Map by id, in the order found, and `way` the ids along a connection. Each of `stubs` stands
 * for neighbours that are still to be shown. The same view of the same catalogue always gives the same graph.
 */
export async function load(view) {
  const { nodes: seeds, complete, way = [] } = await start(view);
  const nodes = new Map(seeds.map((node) => [node.id, node]));
  const pages = [];
  let full = false;
  for (let fresh = seeds; fresh.length;) {
    const found = await Promise.all(fresh.flatMap((node) => pagesOf(node, view)));
    const unseen = new Map(
      found
        .flatMap((page) => page.nodes)
        .filter(({ id }) => !nodes.has(id))
        .map((one) => [one.id, one]),
    );
    fresh = [...unseen.values()].slice(0, MAX_NODES - nodes.size);
    full ||= fresh.length < unseen.size;
    for (const node of fresh) nodes.set(node.id, node);
    pages.push(...found);
  }
  const { subgraph } = await remembered(LINKS, { ids: [...nodes.keys()] });
  const links = subgraph.links.filter((link) => passes(view, link.kind));
  const graph = { nodes, links, way, complete, full, origin: seeds[0], joined: joined(links) };
  return { ...graph, stubs: full ? [] : pages.flatMap((page) => stub(graph, page)) };
}

/** How many of a node's neighbours of one relation are in the graph. */
export function shownOf(graph, id, { kind, direction }) {
  return graph.joined.get(`${id} ${kind} ${direction}`) ?? 0;
}

function joined(links) {
  const counts = new Map();
  for (const key of links.flatMap(({ kind, start, end }) => [`${start} ${kind} OUT`, `${end} ${kind} IN`])) {
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

async function start(view) {
  if (view.isConnection) return connection(view);
  if (view.family) return known((await remembered(FAMILY, { id: view.family, first: view.size })).found);
  return { nodes: [known((await remembered(FOCUS, { id: view.focus })).found)], complete: true };
}

async function connection(view) {
  const allowed = (kind) =>
    passes(view, kind) && !Object.values(kindOf(kind).leadsTo).some((type) => view.hide.has(type));
  const { found, ends } = await remembered(CONNECTION, {
    from: view.from,
    to: view.to,
    via: KIND_NAMES.filter(allowed),
  });
  const { nodes, complete } = known(found);
  return { nodes: nodes.length ? nodes : known(ends.nodes[0] && ends.nodes), complete, way: nodes.map(({ id }) => id) };
}

function known(found) {
  if (!found) throw new Error("The catalogue has no such record. It may have been removed, or the address cut short.");
  return found;
}

function pagesOf({ id, ...node }, view) {
  return relationsOf(node, view)
    .filter((relation) => view.limit(id, relation))
    .map(async (relation) => {
      const { kind, direction } = relation;
      const answer = await remembered(NEIGHBOURS, { id, kind, direction, first: view.limit(id, relation) });
      return { owner: id, relation, nodes: answer.node?.neighbours.nodes ?? [] };
    });
}

function stub(graph, { owner, relation, nodes }) {
  const left = relation.count - shownOf(graph, owner, relation);
  const listed = new Set(nodes.map(({ id }) => id));
  const after = [...graph.nodes.keys()].findLast((id) => listed.has(id));
  return left > 0 ? { id: `more ${owner} ${relation.kind} ${relation.direction}`, owner, relation, left, after } : [];
}
