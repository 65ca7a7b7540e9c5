// What one operation does to a draft.
import type { ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { type Members, pointer, sameJson, show } from "../jsonapi/json.ts";
import { isWellFormed, toId } from "../metatype/ids.ts";
import { isA, type Property, type Relationship, type Type } from "../metatype/model.ts";
import { heldValue } from "../metatype/records.ts";
import { toResource } from "../outgoing/to-document.ts";
import { declaredTypes } from "../rdf/classes.ts";
import { readList, startsList } from "../rdf/lists.ts";
import { holdingOf, type Slot, targetType } from "../rdf/read-property.ts";
import { statementsOf } from "../rdf/statements.ts";
import { distinct, idOf, keyOf, namedNode, nodeOf, TYPE, type Value } from "../rdf/terms.ts";
import { type Editor, removeCells, setField, shows } from "../store/edit.ts";
import { recordsOf, writeOptions } from "./fetch.ts";
import { findType, holdersOf, inboundTo, notFound } from "./find.ts";
import type { Named, Operation } from "./operations.ts";
import { authorize, type Exchange } from "./service.ts";

/** A draft, and the nodes that earlier operations have deleted from it. The store still knows those. */
export interface Workspace extends Editor {
  readonly deleted: Set<string>;
}

/** Applies an operation. For one that writes a resource, it gives that resource. */
export async function applyOperation(
  exchange: Exchange,
  editor: Workspace,
  operation: Operation,
): Promise<ResourceObject | undefined> {
  const { kind, node } = operation;
  if (kind === "create" && editor.graph.about(node))
    fail("id-conflict", "A resource with this id exists already.", "/data/id");
  if (kind === "create") editor.deleted.delete(node);
  const type = kind === "create" ? operation.type : await existingType(exchange, editor, operation);
  if ("record" in operation) {
    await writeRecord(exchange, editor, type, operation);
    return {
      ...resourceIn(exchange, editor, node, type),
      ...(typeof operation.record.lid === "string" && { lid: operation.record.lid }),
    };
  }
  if (!("relationship" in operation)) return void deleteNode(exchange, editor, node, type);

  const { name } = operation.relationship;
  const property =
    type.relationshipByName.get(name) ?? fail("not-found", `This resource has no relationship ${show(name)}.`, "");
  const slot = { node, type, property };
  const given = operation.targets.map((target) => nodeOf(target.node));
  const { shown } = holdingOf(editor, slot);
  const [held, gone] = [new Set(shown.map(keyOf)), new Set(given.map(keyOf))];
  const values = {
    replace: given,
    add: [...shown, ...distinct(given, keyOf).filter((each) => !held.has(keyOf(each)))],
    remove: shown.filter((each) => !gone.has(keyOf(each))),
  }[operation.kind];
  if (kind !== "remove") await checkTargets(exchange, editor, slot, operation.targets);
  write(editor, slot, values, "/data");
  return undefined;
}

/** The type of the resource that an operation is for. It may be a subtype of the one that the request names. */
async function existingType(exchange: Exchange, editor: Workspace, operation: Operation): Promise<Type> {
  const { node, kind } = operation;
  const type = editor.deleted.has(node) ? undefined : await findType(exchange, editor, node, operation.type.context);
  if (
    !type &&
    kind === "update" &&
    declaredTypes(editor.schema, editor.graph.about(node)).some((each) => isA(operation.type, each))
  ) {
    fail("type-conflict", `The resource is not of the type ${show(operation.type.name)}.`, "/data/type");
  }
  if (!type) return notFound(operation.type, node);
  await authorize(exchange, kind === "delete" ? kind : "update", [type], toId(type.base, node));
  if (kind === "update") await authorize(exchange, "read", [type], toId(type.base, node));
  return type;
}

function resourceIn(exchange: Exchange, editor: Workspace, node: string, type: Type): ResourceObject {
  const [record = {}] = recordsOf(exchange, editor, [{ node, type }], { tree: new Map(), fieldsets: undefined });
  return toResource(exchange.metatypes, record, { ...writeOptions(exchange, {}), type: type.name });
}

function placeOf(property: Property): string {
  return pointer(["data", property.kind === "attribute" ? property.in : "relationships", property.name]);
}

async function writeRecord(
  exchange: Exchange,
  editor: Workspace,
  type: Type,
  operation: Extract<Operation, { record: Members }>,
): Promise<void> {
  const { node, record, kind } = operation;
  checkUnstored(exchange, editor, type, operation);
  const fields: [Property, readonly Value[]][] = [];
  statementsOf(
    exchange.model,
    Object.assign(record, { type: type.name }),
    type.context,
    { verbatim: true },
    {
      onClass() {},
      onField: (subject, _, property, values) => idOf(subject) === node && fields.push([property, values]),
    },
  );
  const addClass = (): void => void (type.class && editor.graph.add(nodeOf(node), TYPE, namedNode(type.class)));
  const hadClass = kind === "create" || declaredTypes(editor.schema, editor.graph.about(node)).length > 0;
  if (kind === "create") addClass();
  for (const [relationship, targets] of operation.links) {
    await checkTargets(
      exchange,
      editor,
      { node, type, property: type.relationshipByName.get(relationship.name) ?? relationship },
      targets,
    );
  }
  for (const [property, values] of fields) write(editor, { node, type, property }, values, placeOf(property));
  // A property on `rdf:type` may not take away the class that makes the resource what it is.
  if (hadClass) addClass();
  if (kind === "create" && !editor.graph.about(node))
    fail("not-storable", "A resource with no class needs at least one value.", "/data");
}

/** A field that is kept out of RDF, such as a computed one, can only be sent back as it is. */
function checkUnstored(
  exchange: Exchange,
  editor: Workspace,
  type: Type,
  { node, record, kind }: Extract<Operation, { record: Members }>,
): void {
  for (const property of type.byKey.values()) {
    const value = heldValue(record, property);
    if (property.predicate || value === undefined) continue;
    const members =
      kind === "update" && property.kind === "attribute"
        ? resourceIn(exchange, editor, node, type)[property.in]
        : undefined;
    const sent = property.kind === "attribute" && value !== null ? property.write(value, false, Infinity) : value;
    if (!sameJson(Object(members)[property.name] ?? null, sent))
      fail("read-only", `The field ${show(property.name)} is not stored, so it cannot be set.`, placeOf(property));
  }
}

function write(editor: Workspace, slot: Slot, values: readonly Value[], at: string): void {
  const { property } = slot;
  if (!property.predicate || (property.readOnly && !shows(holdingOf(editor, slot), property, values))) {
    fail("read-only", `The field ${show(property.name)} is read-only.`, at);
  }
  if (!values.every(({ value }) => isWellFormed(value)))
    fail("invalid-value", "The text has half a surrogate pair, which RDF cannot hold.", at);
  setField(editor, slot, values);
}

/** Each new target must exist, as the type that it is linked as. */
async function checkTargets(
  exchange: Exchange,
  editor: Workspace,
  slot: Slot<Relationship>,
  targets: readonly Named[],
): Promise<void> {
  const held = new Set(holdingOf(editor, slot).shown.map(idOf));
  for (const { type, node, pointer: at } of targets) {
    const readAs = targetType(editor, slot.type, slot.property, nodeOf(node));
    const exists =
      held.has(node) ||
      node === slot.node ||
      (!editor.deleted.has(node) && (await findType(exchange, editor, node, type.context)));
    if (
      !exists ||
      !readAs ||
      !(isA(readAs, type) || declaredTypes(editor.schema, editor.graph.about(node)).includes(type))
    )
      notFound(type, node, at);
  }
}

/** Takes a node out of every declared relationship, then takes its own triples and their lists. */
function deleteNode({ model }: Exchange, editor: Workspace, node: string, type: Type): void {
  const { graph, schema } = editor;
  const types = [type, ...declaredTypes(schema, graph.about(node))];
  for (const inbound of inboundTo(model, types)) {
    const { owner, relationship } = inbound;
    for (const holder of holdersOf(editor, inbound, node)) {
      const slot = { node: holder, type: owner, property: relationship };
      if (relationship.ordered)
        setField(
          editor,
          slot,
          (holdingOf(editor, slot).lists[0]?.items ?? []).filter((item) => idOf(item) !== node),
        );
      else if (!relationship.inverse) graph.remove(nodeOf(holder), relationship.predicate ?? "", nodeOf(node));
    }
  }
  for (const owner of types)
    for (const property of owner.relationships)
      if (property.inverse && property.predicate) setField(editor, { node, type: owner, property }, []);
  for (const [predicate, values] of graph.about(node) ?? []) {
    for (const value of values) {
      if (value.termType === "BlankNode" && startsList(graph, value)) removeCells(graph, readList(graph, value));
      graph.remove(nodeOf(node), predicate, value);
    }
  }
  editor.deleted.add(node);
}
