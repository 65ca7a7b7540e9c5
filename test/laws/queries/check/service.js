// A real handler over a real store, with the model's world kept beside it, and a log of all that it was asked.
import { defineMetatypes } from "metatype-jsonapi";
import { createHandler } from "metatype-jsonapi/server";
import { callerOf } from "../../../support/http.js";
import { escapeId, graphOf, isBlank, isWholeIri, printStatement } from "../model/terms.js";
import { typesIn } from "../model/types.js";
import { inNamedGraphs, quadsOf } from "./quads.js";

const hasBlank = (statement) =>
  quadsOf(statement).some(({ subject, object }) => [subject, object].some((term) => term.termType === "BlankNode"));

export async function startService(context, engine, { description, graph, scope }, log) {
  const quads = graph.flatMap(quadsOf);
  const { store } = await engine.open(context, engine.namedGraphs ? inNamedGraphs(quads) : quads);
  const handler = createHandler({
    metatypes: defineMetatypes(description),
    store,
    scope: scope && (({ type }) => scope[type] ?? true),
    limits: { maxPageSize: 10_000 },
    onError: (error) => log.push(`  ${error.cause?.stack ?? error.stack}`),
  });
  const call = callerOf("http://localhost", handler);
  const types = typesIn(description);
  const world = { types, scope, graph: graphOf(graph) };

  /** Where an engine labels blank nodes itself, it orders them too. Then only their places in a page are compared. */
  const nameOf = ({ type, iri }) => (isBlank(iri) && !engine.keepsLabels ? "_" : `${type.name} ${iri}`);

  function rowOf({ type: name, id }) {
    const type = types.find((each) => each.name === name);
    return { type, iri: isBlank(id) || isWholeIri(id) ? id : type.base + escapeId(id) };
  }

  return {
    world,
    hasBlankPositions: engine.keepsLabels && store.abilities?.includes("blankPositions"),
    nameOf,

    async get(url, languages) {
      const wishes = languages.map((tag, index) => `${tag};q=0.${9 - index}`).join(", ");
      const answer = await call(`GET ${url}`, undefined, wishes ? { "accept-language": wishes } : {});
      log.push(`GET ${decodeURIComponent(url).replace(/&fields\[\w+\]=/g, "")} ${wishes}`);
      return { ...answer, names: answer.data?.map(rowOf).map(nameOf) };
    },

    /** A change goes straight to the store, so that it can do what no request does, such as give a node another class. */
    async change({ s, p, objects }) {
      const removed = world.graph.about(s, p);
      const added = objects.map((o) => ({ s, p, o }));
      if (!engine.keepsLabels && [...removed, ...added].some(hasBlank)) return;
      log.push(`- ${removed.map(printStatement).join(" ")}`, `+ ${added.map(printStatement).join(" ")}`);
      const unique = (some) => [...new Map(some.map((one) => [printStatement(one), one])).values()].flatMap(quadsOf);
      await store.write({ remove: unique(removed), add: unique(added) });
      removed.forEach(world.graph.remove);
      added.forEach(world.graph.add);
    },
  };
}
