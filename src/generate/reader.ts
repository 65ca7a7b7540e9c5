// The code that reads the usual resources of one type.
import type { READ_STEPS, ReadPlan } from "../incoming/read-resource.ts";
import type { Attribute, Type } from "../metatype/model.ts";
import { each, evaluate, isKept, isPlainObject, numberingCode, quote } from "./code.ts";
import { identifyResourceCode } from "./identify-resource.ts";
import { relationshipsCode } from "./read-relationships.ts";

/** The generated functions of a type. Gives nothing where the runtime forbids them. */
export function readPlanOf(type: Type, steps: typeof READ_STEPS): ReadPlan | undefined {
  type.plans.incoming ??= generateReader(type, steps) ?? false;
  return (type.plans.incoming as ReadPlan | false) || undefined; // Only the line above sets it.
}

function generateReader(type: Type, steps: typeof READ_STEPS): ReadPlan | undefined {
  return evaluate(
    { ...steps, type },
    `${identifyResourceCode(type)}
    ${attributesCode(type)}
    ${relationshipsCode(type)}
    ${MEMBERS_CODE}
    return { identify, readMembers };`,
  );
}

// In each `switch` below, a case ends in `continue` if it has done the work. If not, the step after the `switch` does it.

const MEMBERS_CODE = `function readMembers(reader, entry, resource) {
  let fields = 0;
  for (const member in resource) {
    if (member === "type" || member === "id") continue;
    const given = resource[member];
    if (${isPlainObject("given")}) {
      switch (member) {
        case "attributes": fields += readAttributes(reader, entry, given); continue;
        case "relationships": readRelationships(reader, entry, given); continue;
        case "links": entry.record.$links = given; continue;
        case "meta": entry.record.$meta = given; continue;
      }
    }
    fields += readMember(reader, entry, member, given);
  }
  return fields;
}`;

function attributesCode({ attributes }: Type): string {
  return `${each(attributes, (_, index) => `const read${index} = type.attributes[${index}].read;`)}
    ${numberingCode("attributeNumber", "type.attributes")}
    function readAttributes(reader, entry, attributes) {
      const { record } = entry;
      const { strict } = reader;
      const { depth } = reader.model.limits;
      let fields = 0;
      let number = -1;
      for (const name in attributes) {
        const given = attributes[name];
        let value;
        number = attributeNumber(name, number + 1);
        switch (number) {
          ${each(attributes, attributeCase)}
        }
        fields += readAttribute(reader, entry, name, given);
      }
      return fields;
    }`;
}

function attributeCase(attribute: Attribute, index: number): string {
  return `case ${index}:
    value = ${isKept(attribute, "given")} ? given : read${index}(given, strict, depth);
    if (value === undefined) break;
    record[${quote(attribute.key)}] = value;
    fields++;
    continue;`;
}
