// A request's document, as the data that a Feathers service takes.
import { fromDocument } from "../../incoming/from-document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, type Members, show } from "../../jsonapi/json.ts";
import { type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import { toId } from "../../metatype/ids.ts";
import type { Model } from "../../metatype/model.ts";
import { heldId, idText, isReservedKey } from "../../metatype/records.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { XSD } from "../../metatype/vocabulary.ts";
import { ROW_KEYS } from "../assemble.ts";

/** What is known of a request. */
export interface Request {
  readonly type: string;
  /** The id in the URL. A request to create has none. */
  readonly id: unknown;
  readonly create: boolean;
  /** The keys under which the service wants the id and the type. */
  readonly idKey: string | undefined;
  readonly typeKey: string | undefined;
  readonly context: unknown;
}

function wireId(model: Model, record: unknown): unknown {
  if (!isObject(record)) return record;
  const type = typeNamed(model, String(record.type));
  const id = idText(heldId(type, record));
  return id && toId(type.base, id);
}

/** Reads a document into a row: attributes under their keys, and each target as its id, under the foreign key if there is one. */
export function rowOf(metatypes: Metatypes<LooseShapes>, document: unknown, request: Request): Members {
  const model = modelOf(metatypes);
  // Feathers would apply the change to every row.
  if (!request.create && idText(request.id) === undefined)
    fail("id-required", "An update needs the id in its URL.", "");
  // With a type key, one service holds many types.
  const { data } = fromDocument(metatypes, document, {
    type: request.type,
    onTypeConflict: request.typeKey === undefined ? "error" : "document",
    as: request.create ? "create" : "update",
    context: request.context,
  });
  const type = typeNamed(model, data.type);
  const id = wireId(model, data);
  // An `incoming.before` hook may have decoded a hashed id, which the URL still has as it was sent.
  const sentId = isObject(document) && isObject(document.data) ? idText(document.data.id) : undefined;
  if (idText(request.id) !== undefined && id !== idText(request.id) && sentId !== idText(request.id)) {
    fail("id-conflict", `The id ${show(id)} is not that of the URL, ${show(idText(request.id))}.`, "/data/id");
  }
  const foreignKeys = new Set(type.relationships.map(({ foreignKey }) => foreignKey));
  const fields = Object.entries(data).flatMap(([key, value]): [string, unknown][] => {
    const property = type.byKey.get(key);
    if (isReservedKey(key) || key === type.idKey || foreignKeys.has(key)) return [];
    if (property?.kind !== "relationship") {
      const binary = property?.datatype === `${XSD}base64Binary` && typeof value === "string";
      return [[ROW_KEYS.get(key) ?? key, binary ? Buffer.from(value, "base64") : value]];
    }
    return [
      [
        property.foreignKey ?? key,
        Array.isArray(value) ? value.map((target) => wireId(model, target)) : wireId(model, value),
      ],
    ];
  });
  if (request.create && id !== undefined && !type.idParts) fields.push([request.idKey ?? type.idKey, id]);
  if (request.typeKey !== undefined) fields.push([request.typeKey, data.type]);
  return Object.fromEntries(fields);
}
