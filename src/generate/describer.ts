// The code that gives the quads of a usual record of one type.
import type { Members } from "../jsonapi/json.ts";
import type { Attribute, Property, Relationship, Type } from "../metatype/model.ts";
import { RDF } from "../metatype/vocabulary.ts";
import { each, evaluate, quote } from "./code.ts";
import { keptTest } from "./kept.ts";
import { plainObjectTest } from "./plain.ts";
import type { Describing, QuadSteps } from "./usual-quads.ts";

/** Adds the quads of a record, and tells whether it was usual. */
export type Describe = (describing: Describing, record: Members | undefined, node: object) => boolean;

/** The generated function of a type, where there can be one. */
export function describerOf(type: Type, steps: QuadSteps): Describe | undefined {
  type.plans.quads ??= generateDescriber(type, steps) ?? false;
  return (type.plans.quads as Describe | false) || undefined; // Only the line above sets it.
}

function generateDescriber(type: Type, steps: QuadSteps): Describe | undefined {
  const properties = [...type.byKey.values()];
  const isUsual = type.class !== undefined && !type.open && !type.options.outgoing?.compute;
  if (!isUsual || properties.some(({ shadowed }) => shadowed)) return undefined;
  const classes = steps.classesOf(type);
  return evaluate(
    { ...steps, type, properties, classes },
    `const rdfType = namedNode(${quote(`${RDF}type`)});
    ${each(classes, (_, index) => `const class${index} = namedNode(classes[${index}]);`)}
    ${each(properties, constantsCode)}

    return function describe(describing, record, node) {
      const { quads, graph, depth } = describing;
      if (describing.warns && (record.$meta !== undefined || record.$links !== undefined || record.$relationships !== undefined))
        return false;
      ${each(classes, (_, index) => `quads[quads.length] = quad(node, rdfType, class${index}, graph);`)}
      let held;
      ${each(properties, (property, index) => fieldStatement(property, index, steps))}
      return true;
    };`,
  );
}

const isSingle = ({ many, type }: Attribute): boolean => !many && type !== "langString";

function constantsCode(property: Property, index: number): string {
  const common = `const property${index} = properties[${index}], predicate${index} = namedNode(property${index}.declared.predicate ?? "");`;
  if (property.kind === "attribute")
    return isSingle(property) ? `${common} const termOf${index} = termWriterOf(property${index});` : common;
  const { sole } = property.targets;
  return `${common}
    function reach${index}(describing, target) {
      if (!${plainObjectTest("target")} || target.lid !== undefined || target.toHexString !== undefined) return undefined;
      const { sole, candidates } = property${index}.targets;
      const stated = target.type;
      if (${sole ? "stated === undefined || stated === sole.name" : "false"})
        return describing.reach(target, sole, target[${quote(sole?.idKey ?? "id")}], type, property${index});
      const other = candidates.get(stated);
      return other && describing.reach(target, other, target[other.idKey], type, property${index});
    }`;
}

function fieldStatement(property: Property, index: number, steps: QuadSteps): string {
  const { key, predicate, ordered } = { ...property.declared, ...property };
  const foreignKey = property.kind === "relationship" ? property.foreignKey : undefined;
  const body = property.kind === "attribute" ? attributeCode(property, index) : relationshipCode(property, index);
  return `held = record[${quote(key)}];
    ${foreignKey === undefined ? "" : `if (held === undefined) held = record[${quote(foreignKey)}];`}
    if (held !== undefined && held !== null) {
      ${steps.overlaps(property) ? "describing.overlapping = true;" : ""}
      ${predicate && !ordered ? body : "return false;"}
    }`;
}

function attributeCode(attribute: Attribute, index: number): string {
  const read = `property${index}.read(held, false, depth)`;
  if (isSingle(attribute))
    return `const value = ${attribute.type === "json" ? read : `${keptTest(attribute, "held", index)} ? held : ${read}`};
      const term = value === undefined ? undefined : termOf${index}(value);
      if (term === undefined) return false;
      quads[quads.length] = quad(node, predicate${index}, term, graph);`;
  return `const value = ${read};
    const terms = value === undefined ? undefined : distinctTermsOf(property${index}, value);
    if (terms === undefined) return false;
    for (const term of terms) quads[quads.length] = quad(node, predicate${index}, term, graph);`;
}

function relationshipCode({ many, declared: { inverse } }: Relationship, index: number): string {
  const [subject, object] = inverse ? ["target.node", "node"] : ["node", "target.node"];
  const add = `quads[quads.length] = quad(${subject}, predicate${index}, ${object}, graph);`;
  if (!many)
    return `const target = reach${index}(describing, held);
      if (target === undefined) return false;
      ${add}`;
  return `if (!Array.isArray(held)) return false;
    const list = describing.lists++;
    for (let edge = 0; edge < held.length; edge++) {
      const target = reach${index}(describing, held[edge]);
      if (target === undefined || target.linkedBy === list) return false;
      target.linkedBy = list;
      ${add}
    }`;
}
