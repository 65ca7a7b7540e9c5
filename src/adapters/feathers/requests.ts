// A request's document, as the data that a Feathers service takes.
import { fromDocument } from "../../incoming/from-document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, type Members, membersOf, show } from "../../jsonapi/json.ts";
import { type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import { toId } from "../../metatype/ids.ts";
import type { Model } from "../../metatype/model.ts";
import { heldId, idText, isReservedKey } from "../../metatype/records.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { XSD } from "../../metatype/vocabulary.ts";
import { ROW_KEYS } from "../assemble.ts";
import type { HookCall } from "./call.ts";
import { metatypesOfRequest } from "./plain.ts";

/** Puts a row in place of the call's document. */
export function readBody(call: HookCall): void {
  const { context, metatypes, shape } = call;
  const { data } = context;
  // With no metatypes there are no rules to enforce, so a body of another kind, such as a login, may pass.
  const known = metatypes ?? (isObject(data) && "data" in data ? metatypesOfRequest(data, shape) : undefined);
  if (known) context.data = rowOf(call, known);
}

function wireId(model: Model, record: unknown): unknown {
  if (!isObject(record)) return record;
  const type = typeNamed(model, String(record.type));
  const id = idText(heldId(type, record));
  return id && toId(type.base, id);
}

/** Reads a document into a row: attributes under their keys, and each target as its id, under the foreign key if there is one. */
function rowOf(call: HookCall, metatypes: Metatypes<LooseShapes>): Members {
  const { context, shape } = call;
  const model = modelOf(metatypes);
  const isCreate = context.method === "create";
  const urlId = idText(context.id);
  // Feathers would apply the change to every row.
  if (!isCreate && urlId === undefined) fail("id-required", "An update needs the id in its URL.", "");
  const { data } = fromDocument(metatypes, context.data, {
    type: shape.name,
    // With a type key, one service holds many types.
    onTypeConflict: shape.typeKey === undefined ? "error" : "document",
    as: isCreate ? "create" : "update",
    context: context.params,
  });
  const type = typeNamed(model, data.type);
  const id = wireId(model, data);
  // An `incoming.before` hook may have decoded a hashed id, which the URL still has as it was sent.
  const sentId = idText(membersOf(membersOf(context.data).data).id);
  if (urlId !== undefined && id !== urlId && sentId !== urlId)
    fail("id-conflict", `The id ${show(id)} is not that of the URL, ${show(urlId)}.`, "/data/id");

  const foreignKeys = new Set(type.relationships.map(({ foreignKey }) => foreignKey));
  const fields = Object.entries(data).flatMap(([key, value]): [string, unknown][] => {
    const property = type.byKey.get(key);
    if (isReservedKey(key) || key === type.idKey || foreignKeys.has(key)) return [];
    if (property?.kind !== "relationship") {
      const binary = property?.datatype === `${XSD}base64Binary` && typeof value === "string";
      return [[ROW_KEYS.get(key) ?? key, binary ? Buffer.from(value, "base64") : value]];
    }
    const ids = Array.isArray(value) ? value.map((target) => wireId(model, target)) : wireId(model, value);
    return [[property.foreignKey ?? key, ids]];
  });
  if (isCreate && id !== undefined && !type.idParts) fields.push([call.metatypes ? type.idKey : shape.idKey, id]);
  if (shape.typeKey !== undefined) fields.push([shape.typeKey, data.type]);
  return Object.fromEntries(fields);
}
