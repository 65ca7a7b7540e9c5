// A real handler over a real store, set up as a world of the model says, with a log of all that it was asked.
import { defineMetatypes } from "metatype-jsonapi";
import { createHandler } from "metatype-jsonapi/server";
import { callerOf } from "../../../support/http.js";
import { authorizeOf, optionsOf } from "../generate/policies.js";
import { scopeOf } from "../generate/scopes.js";
import { typeNamed } from "../model/types.js";
import { printGraph, quadsOf, statementsIn } from "./quads.js";

/** A broken law. Its first line names the kind of fault, and the rest are details. */
export class Violation extends Error {
  constructor(law, kind, ...details) {
    super([`Law ${law}: ${kind}`, ...details].join("\n"));
  }
}

function headersOf({ role, accepted, contentLanguage }, hasBody) {
  const preferences = accepted.map((tag, index) => (index === 0 ? tag : `${tag};q=0.${10 - index}`));
  return {
    ...(role === "guest" && { "x-role": role }),
    ...(accepted.length > 0 && { "accept-language": preferences.join(", ") }),
    ...(hasBody && contentLanguage && { "content-language": contentLanguage }),
  };
}

export async function startService(scope, open, { description, types, policy, graph }) {
  const { store, dump, sparql } = await open(scope, quadsOf(graph));
  const log = [];
  const wholeIris = [];
  const authorize = authorizeOf(policy);
  let serverIds = [];
  const handler = createHandler({
    metatypes: defineMetatypes(description, optionsOf(policy)),
    store,
    write: true,
    authorize(access) {
      if (access.id?.startsWith(typeNamed({ types }, access.type).base)) wholeIris.push(access.id);
      return authorize(access);
    },
    scope: policy.scopes && scopeOf(policy),
    createId: () => serverIds.shift(),
    onError: (error) => log.push(`  ${error.cause?.stack ?? error.stack}`),
  });
  const call = callerOf("http://localhost", handler);

  const service = {
    sparql,
    /** The world as the store now has it. A store may have altered the literals that it was given. */
    world: { description, types, policy },
    async refresh() {
      service.world = { ...service.world, graph: statementsIn([...(await dump())]) };
    },
    async send(caller, { line, body, headers, newIds = [] }) {
      serverIds = [...newIds];
      const own = headersOf(caller, body !== undefined);
      const answer = await call(line, body, { ...own, ...headers });
      const shown = { ...own, ...(headers?.accept && { accept: headers.accept }) };
      log.push(`${line} ${JSON.stringify(shown)} ${body ? JSON.stringify(body) : ""}`);
      log.push(`  → ${answer.status} ${answer.errors?.map(({ code, detail }) => `${code}: ${detail}`) ?? ""}`);
      if (answer.status >= 500) throw new Violation(8, "the server failed");
      if (wholeIris.length > 0)
        throw new Violation(9, "authorize heard a whole IRI in place of the wire id", ...wholeIris);
      return answer;
    },
    print: () => ["Graph (lists that end alike share those cells):", ...printGraph(start), "Requests:", ...log],
  };
  await service.refresh();
  const start = service.world.graph;
  return service;
}

export function printSetUp({ description, policy }) {
  const types = Object.entries(description.types).flatMap(([name, { properties, ...type }]) => [
    `${name} ${JSON.stringify(type)}`,
    ...Object.entries(properties).map(([key, property]) => `  ${key} ${JSON.stringify(property)}`),
  ]);
  const rules = Object.entries(policy).flatMap(([name, list]) => list.map((one) => `${name} ${JSON.stringify(one)}`));
  return ["Types:", ...types, "Policy:", ...rules];
}
