// Runs operations as one: read all that they need, apply them to a draft, then write the difference.
import type { Quad } from "@rdfjs/types";
import type { ResourceObject } from "../jsonapi/document.ts";
import { moved } from "../jsonapi/error.ts";
import { toId } from "../metatype/ids.ts";
import type { Relationship, Type } from "../metatype/model.ts";
import { typesIn } from "../metatype/paths.ts";
import { declaredTypes } from "../rdf/classes.ts";
import { freshNodes, idOf, nodeOf, TYPE } from "../rdf/terms.ts";
import type { Change, GraphLink } from "../store/contract.ts";
import { createDraft } from "../store/draft.ts";
import { loadForEdit } from "../store/load.ts";
import { lockOf } from "../store/lock.ts";
import { linksOf } from "../store/plan.ts";
import { applyOperation, type Workspace } from "./apply.ts";
import { backLink, inboundTo } from "./find.ts";
import type { Named, Operation } from "./operations.ts";
import { askStore, authorize, type Exchange } from "./service.ts";

/** Runs operations, all or none. It gives each one's resource as that operation left it. */
export async function transact(
  exchange: Exchange,
  operations: readonly Operation[],
): Promise<(ResourceObject | undefined)[]> {
  for (const operation of operations) {
    const { kind, type, node } = operation;
    const id = kind === "create" ? undefined : toId(type.base, node);
    await authorize(exchange, kind === "create" || kind === "delete" ? kind : "update", [type], id);
    // An update is answered with the resource, and a link tells whether its target exists.
    if (kind === "update") await authorize(exchange, "read", [type], id);
    for (const [, targets] of linksIn(operation))
      await authorize(
        exchange,
        "read",
        targets.map((target) => target.type),
      );
  }
  // Between the read and the write, no other write of this handler may run.
  return lockOf(exchange.options).exclusive(async () => {
    const editor = await load(exchange, operations);
    const before = createDraft(editor.quads);
    const results: (ResourceObject | undefined)[] = [];
    for (const operation of operations) {
      try {
        results.push(await applyOperation(exchange, editor, operation));
      } catch (error) {
        throw moved(error, (pointer) => operation.prefix + pointer);
      }
    }
    const change = editor.graph.change();
    await authorizeSideEffects(exchange, operations, change, (node) =>
      declaredTypes(exchange.schema, before.about(node)),
    );
    if (change.add.length + change.remove.length > 0)
      await askStore(exchange, (store, bounds) => store.write(change, bounds));
    return results;
  });
}

function linksIn(operation: Operation): Iterable<readonly [Relationship, readonly Named[]]> {
  return "links" in operation
    ? operation.links
    : "targets" in operation
      ? [[operation.relationship, operation.targets]]
      : [];
}

async function load(exchange: Exchange, operations: readonly Operation[]): Promise<Workspace & { quads: Quad[] }> {
  const { model, schema, languages, language } = exchange;
  const subjects = operations.map(({ node }) => node);
  const targets = operations.flatMap((operation) =>
    Array.from(linksIn(operation), ([property, named]) => ({ property, nodes: named.map(({ node }) => node) })),
  );
  const links: GraphLink[] = linksOf(typesIn([...new Set(operations.map(({ type }) => type.context))]));
  const deleted = operations.filter(({ kind }) => kind === "delete").map(({ node }) => nodeOf(node));
  if (deleted.length > 0) {
    // A delete takes every triple of its node, so first see which types it has and where it may hold lists.
    const own = createDraft(await askStore(exchange, (store, bounds) => store.read(deleted, [], bounds)));
    const statements = deleted.map((node) => own.about(idOf(node)));
    const types = [
      ...typesIn(operations.map(({ type }) => type.context)),
      ...statements.flatMap((each) => declaredTypes(schema, each)),
    ];
    links.push(...inboundTo(model, types).map(backLink), ...linksOf(types));
    for (const [predicate, values] of statements.flatMap((each) => [...(each ?? [])])) {
      if (values.some(({ termType }) => termType === "BlankNode"))
        links.push({ predicate, inverse: false, list: true });
    }
  }
  const quads = await loadForEdit(schema, { subjects, links, targets }, (nodes, some) =>
    askStore(exchange, (store, bounds) => store.read(nodes, some, bounds)),
  );
  return { schema, languages, language, graph: createDraft(quads), fresh: freshNodes(), deleted: new Set(), quads };
}

/** An inverse relationship or a delete changes other resources too, and a class that is written changes a type. */
async function authorizeSideEffects(
  exchange: Exchange,
  operations: readonly Operation[],
  { add, remove }: Change,
  typesOf: (node: string) => readonly Type[],
): Promise<void> {
  if (!exchange.options.authorize) return;
  const named = new Set(operations.map(({ node }) => node));
  for (const [quads, action] of [
    [add, "create"],
    [remove, "delete"],
  ] as const) {
    for (const { subject, predicate, object } of quads) {
      const node = idOf(subject);
      for (const type of named.has(node) ? [] : typesOf(node))
        await authorize(exchange, "update", [type], toId(type.base, node));
      for (const type of (predicate.value === TYPE && exchange.schema.byClass.get(object.value)) || []) {
        await authorize(exchange, action, [type], action === "create" ? undefined : toId(type.base, node));
      }
    }
  }
}
