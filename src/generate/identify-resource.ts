// The code that files a usual resource of one type under its entry.
import type { Type } from "../metatype/model.ts";
import { constructorCode, quote } from "./code.ts";

/** A usual resource has a string as its id and no `lid`, and no hook makes or changes it. */
export function identifyResourceCode(type: Type): string {
  const { name, base, alone, family, idKey, idParts, options } = type;
  if (idParts || options.incoming?.before || options.incoming?.create) return "function identify() {}";
  const keys = [idKey, "type", ...type.byKey.keys(), "$links", "$relationships"];
  return `const options = type.options.incoming;
    ${constructorCode("Record", keys)}
    ${JOIN_CODE}

    function identify(reader, resource) {
      const { id } = resource;
      if (typeof id !== "string" || resource.lid !== undefined) return undefined;
      const plain = isPlain(id);
      const iri = ${base === undefined ? "id" : `plain ? ${quote(base)} + id : toIri(type.base, id)`};
      const key = ${alone ? "plain ? id : indexKey(type, id)" : "iri"};
      const { byId, position } = reader;
      const slot = slotOf(byId, ${family}, key);
      const known = entryAt(byId, ${family}, key, slot);
      if (known !== undefined) return joinToIdentifier(known, resource, position);
      const record = new Record();
      record[${quote(idKey)}] = iri;
      record.type = ${quote(name)};
      const entry = new Entry(type, record, options);
      entry.resource = resource;
      entry.position = position;
      putEntry(byId, ${family}, key, slot, entry);
      return entry;
    }`;
}

/** A relationship's URL answers with identifiers as primary data, and their resources in `included`. The two cannot disagree. */
const JOIN_CODE = `function joinToIdentifier(entry, resource, position) {
  if (entry.type !== type || entry.repeats !== undefined || "meta" in resource) return undefined;
  const identifier = entry.resource;
  for (const member in identifier) if (member !== "type" && member !== "id" && member !== "meta") return undefined;
  entry.resource = Object.assign({}, identifier, resource);
  entry.repeats = [position];
  return entry;
}`;
