// Fetches a query into Relay's store, and prints what Relay reads back and its warnings: node relay.js ENDPOINT QUERY
import { buildClientSchema, getIntrospectionQuery, getNamedType, getNullableType, isListType, parse } from "graphql";
import relay from "relay-runtime";

const [endpoint, text] = process.argv.slice(2);
const warnings = [];
console.warn = console.error = (...parts) => warnings.push(parts.join(" "));

async function ask(query) {
  const headers = { "Content-Type": "application/json" };
  return (await fetch(endpoint, { method: "POST", headers, body: JSON.stringify({ query }) })).json();
}

/** As Relay's compiler writes plain fields. The compiler itself is too large to install for one test. */
function compiled(parent, { selections }) {
  return selections.map(({ name: { value: name }, selectionSet }) => {
    const field = { alias: null, args: null, kind: "ScalarField", name, storageKey: null };
    if (!selectionSet) return field;
    const { type } = parent.getFields()[name];
    const [named, plural] = [getNamedType(type), isListType(getNullableType(type))];
    return { ...field, kind: "LinkedField", concreteType: named.name, plural, selections: compiled(named, selectionSet) };
  });
}

const schema = buildClientSchema((await ask(getIntrospectionQuery())).data);
const selections = compiled(schema.getQueryType(), parse(text).definitions[0].selectionSet);
const shared = { argumentDefinitions: [], name: "TestQuery", selections };
const request = {
  kind: "Request",
  fragment: { ...shared, kind: "Fragment", metadata: null, type: "Query", abstractKey: null },
  operation: { ...shared, kind: "Operation" },
  params: { cacheID: "test", id: null, metadata: {}, name: "TestQuery", operationKind: "query", text },
};
const environment = new relay.Environment({
  network: relay.Network.create((operation) => ask(operation.text)),
  store: new relay.Store(new relay.RecordSource()),
  log: (event) => event.name.includes("idCollision") && warnings.push(JSON.stringify(event)),
});
const data = await relay.fetchQuery(environment, request, {}).toPromise();
console.log(JSON.stringify({ data, warnings, records: environment.getStore().getSource().toJSON() }));
