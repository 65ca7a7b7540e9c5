import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { fromDocument, normalize, stringify, toDocument, validate } from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import { document, everything, graph, iri, linkedDocument, records, runs, text } from "../support/arbitraries.js";
import { canonical } from "../support/graphs.js";
import { throughJsonApi, throughRdf } from "../support/round-trips.js";
import { scaled } from "../support/scale.js";
import { substance } from "../support/substance.js";

const law = (title, count, ...parts) =>
  test(title, (t) => t.notThrowsAsync(fc.assert(fc.asyncProperty(...parts), runs(scaled(count)))));

law("IRI → id → IRI is the identity", 500, iri, async (value) => {
  deepStrictEqual(everything.toIri("a", everything.toId("a", value)), value);
});

law("id → IRI → id is the identity, and any id makes a valid IRI", 500, text, async (id) => {
  const made = everything.toIri("a", id);
  deepStrictEqual(everything.toId("a", made), id);
  if (!made.startsWith("_:")) deepStrictEqual(/[\0- <>"{}|\\^`]/.test(made), false);
});

law("law 1: records → document → records is the identity, and the document is valid", 300, records, async (data) => {
  const text = stringify(toDocument(everything, data));
  deepStrictEqual(validate(text, { spec: "1.0" }), []);
  deepStrictEqual(fromDocument(everything, text, { strict: true }).data, data);
});

/** A record with targets as their identities, unordered values sorted, and empty fields left out. */
function flat(record) {
  const identity = (target) => `${target.type} ${target.id}`;
  const entries = Object.entries(record).map(([key, value]) => {
    const plain = ["one", "either", "set", "list"].includes(key) ? [value ?? []].flat().map(identity) : value;
    return [key, key === "set" || key === "tags" ? plain.toSorted() : plain];
  });
  return Object.fromEntries(
    entries.filter(
      ([key, value]) => value !== null && (key === "jsonValue" || !Array.isArray(value) || value.length > 0),
    ),
  );
}

law(
  "law 2: records → quads → records is the identity, up to order and empty against absent",
  300,
  records,
  async (data) => {
    const result = fromQuads(everything, toQuads(everything, data).reverse(), { ids: data.map(({ id }) => id) });
    deepStrictEqual(result.data.map(flat), data.map(flat));
    deepStrictEqual(result.warnings, []);
  },
);

law("law 3: any graph → JSON:API → RDF is the same graph", 800, graph, async (quads) => {
  const result = throughJsonApi(quads);
  deepStrictEqual(validate(result.document), []);
  deepStrictEqual(canonical(result.quads), canonical(quads));
  deepStrictEqual(result.warnings, []);
});

law("law 3 holds for graphs with inverses and no plurals", 400, graph, async (quads) => {
  const result = throughJsonApi(quads, {}, { inverses: true, plurals: false });
  deepStrictEqual(validate(result.document), []);
  deepStrictEqual(canonical(result.quads), canonical(quads));
  deepStrictEqual(result.warnings, []);
});

const linkagesOf = ({ data, included = [] }) =>
  [data ?? [], included]
    .flat()
    .flatMap(({ type, id, relationships = {} }) =>
      Object.entries(relationships).map(([name, { data: linkage }]) => [
        JSON.stringify([type, id, name]),
        [linkage ?? []].flat().map((target) => `${target.type} ${target.id}`),
      ]),
    );

law(
  "law 3: with inverses every linkage of a document is kept, and with keepOrder its order too",
  400,
  fc.oneof(document, linkedDocument),
  fc.record({ inverses: fc.boolean(), keepOrder: fc.boolean() }),
  async (input, options) => {
    const result = await throughRdf(JSON.stringify(input), "ntriples", options);
    const after = new Map(linkagesOf(result.document));
    const arranged = (targets) => (options.keepOrder ? targets : targets.toSorted());
    for (const [field, targets] of linkagesOf(input)) deepStrictEqual(arranged(after.get(field)), arranged(targets));
    deepStrictEqual(result.warnings, []);
  },
);

law(
  "law 3: any document → RDF → JSON:API keeps every resource, attribute and linkage",
  300,
  document,
  fc.constantFrom("turtle", "ntriples", "jsonld"),
  async (input, format) => {
    const result = await throughRdf(JSON.stringify(input), format);
    deepStrictEqual(substance(result.document), substance(input));
    deepStrictEqual(result.warnings, []);
  },
);

/** Takes from a valid document some of what `normalize` can put back. */
function relax(valid, choices) {
  const next = () => choices.next().value;
  const loosen = (resource) => ({
    ...resource,
    ...(next() && { type: undefined, id: everything.toIri(resource.type, resource.id) }),
    ...(next() && { meta: [] }),
  });
  return { data: valid.data.map(loosen), included: valid.data.filter(next) };
}

law("law 4: normalize leaves a valid document as it is", 200, records, async (data) => {
  const valid = toDocument(everything, data.slice(0, 2), { baseUrl: "/" });
  deepStrictEqual(normalize(everything, valid, { onRepair: (repair) => deepStrictEqual(repair, undefined) }), valid);
});

law(
  "law 4: normalize gives a valid document, and is idempotent",
  200,
  records,
  fc.infiniteStream(fc.boolean()),
  async (data, choices) => {
    const relaxed = relax(
      toDocument(
        everything,
        data.filter(({ type }) => type === "b"),
        { include: [] },
      ),
      choices,
    );
    const once = normalize(everything, JSON.parse(stringify(relaxed)), { type: "b" });
    deepStrictEqual(validate(once), []);
    deepStrictEqual(normalize(everything, once, { type: "b" }), once);
  },
);
