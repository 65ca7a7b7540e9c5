// The code that gives a usual record of one type its identifier and its entry.
import type { Type } from "../metatype/model.ts";
import { quote } from "./code.ts";

/** Matches an IRI that is the base and a plain id. One match is quicker than comparing the start and then looking at the rest. */
export function plainUnder(base: string): RegExp {
  return new RegExp(`^${base.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}[\\w-]+$`);
}

/** A usual record has a string or a whole number as its id and no `lid`, and no hook can change its identity. */
export function identifyRecordCode({
  name,
  base,
  alone,
  family,
  idKey,
  idParts,
  idProperty,
  options: { outgoing },
}: Type): string {
  if (idParts || idProperty || outgoing?.before || outgoing?.replace || outgoing?.after)
    return "function schedulePrimary() {} function linkTo() {}";
  return `const options = type.options.outgoing;

    function wireIdOf(held) {
      if (typeof held !== "string") return Number.isSafeInteger(held) ? String(held) : undefined;
      ${base === undefined ? "" : shortIdCode(base)}
      return toWireId(type.base, held);
    }

    function scheduleUsual(writer, record, id, include, position) {
      const key = ${alone ? "id" : "indexKey(type, id)"};
      const known = writer.byId.get(${family}, key);
      if (known !== undefined) {
        if (known.record === record && known.include === include && known.type === type) return known;
        return schedule(writer, { type, record, id, lid: undefined, options }, include, position);
      }
      const resource = {};
      resource.type = ${quote(name)};
      resource.id = id;
      const entry = new Entry(type, record, include, options, resource, key);
      writer.byId.put(${family}, key, entry);
      return enqueue(writer, entry, position);
    }

    function schedulePrimary(writer, record, position) {
      const id = record.lid === undefined ? wireIdOf(record[${quote(idKey)}]) : undefined;
      return id === undefined ? undefined : scheduleUsual(writer, record, id, writer.include, position);
    }

    function linkTo(writer, target, include, targets) {
      const isRecord = typeof target === "object";
      if (isRecord && (target.lid !== undefined || target.toHexString !== undefined)) return undefined;
      const id = wireIdOf(isRecord ? target[${quote(idKey)}] : target);
      if (id === undefined) return undefined;
      if (include && isRecord && !isReferenceBy(${quote(idKey)}, target))
        scheduleUsual(writer, target, id, include, undefined);
      const identifier = { type: ${quote(name)}, id };
      ${alone ? "" : "writer.unsettled.push({ identifier, type, key: indexKey(type, id), targets });"}
      return identifier;
    }`;
}

/** The last character of the base tells most other IRIs apart, with no match. */
function shortIdCode(base: string): string {
  const endsAlike = `held[${base.length - 1}] === ${quote(base.slice(-1))}`;
  return `if (${endsAlike} && plainUnderBase.test(held)) return held.slice(${base.length});`;
}
