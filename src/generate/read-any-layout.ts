// The code that reads a resource of any layout, for a type that has too many to make code for each.
import type { Type } from "../metatype/model.ts";
import { each } from "./code.ts";
import { plainObjectTest } from "./plain.ts";
import { attributeStep, relationshipStep } from "./read-fields.ts";
import { allKeys, registerCode } from "./read-identity.ts";

/** Declares `register`. */
export function anyLayoutCode(type: Type): string {
  const registration = {
    guard: `if (!${plainObjectTest("resource")} || resource.lid !== undefined) return undefined;`,
    keys: allKeys(type),
    identifierTest: "(resource.attributes ?? resource.relationships ?? resource.links) === undefined",
    hasLinkage: type.relationships.length > 0,
  };
  return `${sectionCode("readAttributes", "attributes", type.attributes.map(attributeStep))}
    ${sectionCode("readRelationships", "relationships", type.relationships.map(relationshipStep))}
    function fill(reading, record, resource) {
      for (const member in resource) {
        if (member === "type" || member === "id") continue;
        const given = resource[member];
        if (!${plainObjectTest("given")}) return false;
        switch (member) {
          case "attributes": if (!readAttributes(reading, record, given)) return false; break;
          case "relationships": if (!readRelationships(reading, record, given)) return false; break;
          case "links": record.$links = given; break;
          case "meta": record.$meta = given; break;
          default: return false;
        }
      }
      // A record with any attribute cannot be mistaken for a reference, so it needs no mark.
      for (const _ in resource.attributes) return true;
      reading.markLater(record);
      return true;
    }
    ${registerCode(type, registration)}`;
}

/**
 * Declares a function that runs the step for each field of a section. A `switch` on names compares them one by one,
 * and one on numbers jumps. Fields mostly come in the order of the description, so the next number is tried first.
 */
function sectionCode(reader: string, section: "attributes" | "relationships", steps: readonly string[]): string {
  return `const ${section}Names = fields.${section}.map((field) => field.name);
    const ${section}Numbers = new Map(${section}Names.map((name, number) => [name, number]));
    function ${reader}(reading, record, section) {
      const { depth } = reading.model.limits;
      let allExtras;
      let number = -1;
      for (const name in section) {
        const given = section[name];
        number++;
        if (number === ${steps.length} || ${section}Names[number] !== name) number = ${section}Numbers.get(name) ?? -1;
        switch (number) {
          ${each(steps, (step, number) => `case ${number}: { ${step} break; }`)}
          default: return false;
        }
      }
      return true;
    }`;
}
