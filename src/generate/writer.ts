// The code that writes the usual records of one type.
import type { ResourceIdentifier, ResourceObject } from "../jsonapi/document.ts";
import { isObject, type Members } from "../jsonapi/json.ts";
import type { Attribute, Context, Property, Relationship, Type } from "../metatype/model.ts";
import type { WriteSteps } from "../outgoing/write-resource.ts";
import type { Entry, Include, ResourceDraft, Writer } from "../outgoing/writer.ts";
import { candidateNamed } from "./candidate.ts";
import { constructorCode, each, evaluate, quote } from "./code.ts";
import { identifyRecordCode, plainUnder } from "./identify-record.ts";
import { jsonTestsCode, keptTest } from "./kept.ts";

/** The functions that are generated for one type. The first two give nothing for a record that is not usual. */
interface WritePlan {
  schedulePrimary(writer: Writer, record: Members, position: number): Entry | undefined;
  linkTo(writer: Writer, target: unknown, include: Include, targets: Context): ResourceIdentifier | undefined;
  writeFields(writer: Writer, draft: ResourceDraft, resource: ResourceObject): void;
}

/** The way into the generated code. */
export interface GeneratedWriter {
  /** The generated functions of a type, where there can be any. */
  planOf(type: Type): WritePlan | undefined;
  /** Gives nothing for a record that is not usual. */
  schedulePrimary(writer: Writer, record: unknown, position: number): Entry | undefined;
}

/** Gives the writer whose code calls these steps. */
export function generatedWriter(steps: WriteSteps): GeneratedWriter | undefined {
  function planOf(type: Type): WritePlan | undefined {
    type.plans.outgoing ??= generatePlan(type, { ...steps, planOf }) ?? false;
    return (type.plans.outgoing as WritePlan | false) || undefined; // Only the line above sets it.
  }

  function schedulePrimary(writer: Writer, record: unknown, position: number): Entry | undefined {
    if (!isObject(record) || !isUsualCall(writer) || writer.options.view !== undefined) return undefined;
    const { context } = writer;
    const type = record.type === undefined ? context.sole : candidateNamed(context, record.type);
    return type && planOf(type)?.schedulePrimary(writer, record, position);
  }

  return { planOf, schedulePrimary };
}

/** Generated code may identify records only if they state their type in `type`, and the call has no options by type. */
function isUsualCall({ typeOf, options }: Writer): boolean {
  return (typeOf === undefined || typeOf === "type") && !options.types;
}

/** Gives nothing where the runtime forbids generated code, or a field cannot be got and set by its name alone. */
function generatePlan(type: Type, steps: WriteSteps & Pick<GeneratedWriter, "planOf">): WritePlan | undefined {
  const fields = [...type.attributes, ...type.relationships];
  if (type.idKey in Object.prototype || fields.some(({ shadowed, name }) => shadowed || name === "__proto__"))
    return undefined;
  return evaluate(
    { ...steps, isUsualCall, type, plainUnderBase: plainUnder(type.base ?? "") },
    `${identifyRecordCode(type)}
    ${fieldsCode(type)}
    return { schedulePrimary, linkTo, writeFields };`,
  );
}

function fieldsCode({ attributes, relationships, open }: Type): string {
  return `${each(attributes, (_, index) => `const attribute${index} = type.attributes[${index}], write${index} = attribute${index}.write;`)}
    ${jsonTestsCode(attributes)}
    ${each(relationships, edgeCode)}
    ${constructorCode(
      "Attributes",
      attributes.map(({ name }) => name),
    )}
    ${constructorCode(
      "Relationships",
      relationships.map(({ name }) => name),
    )}

    function writeFields(writer, draft, resource) {
      const { record, values = record, passes, fieldset, url } = draft;
      const { depth } = writer.model.limits;
      let attributes, relationships, held;
      ${each(attributes, attributeStatement)}
      ${open ? "attributes = writeUndeclared(writer, draft, attributes);" : ""}
      if (attributes !== undefined) resource.attributes = attributes;

      const allExtras = isObject(values.$relationships) ? values.$relationships : undefined;
      const isUsual = isUsualCall(writer) && draft.known === undefined;
      ${each(relationships, relationshipStatement)}
      if (relationships !== undefined) resource.relationships = relationships;

      if (url !== undefined) resource.links = { self: url };
      const { $links, $meta } = values;
      if ($links !== undefined || $meta !== undefined) annotate(writer, resource, $links, $meta);
    }`;
}

function isShown({ key, readOnly, writeOnly }: Property): string {
  const conditions = [`(passes === undefined || passes(${quote(key)}))`];
  if (readOnly) conditions.unshift("!writer.request");
  if (writeOnly) conditions.unshift("writer.request");
  return conditions.join(" && ");
}

function isAskedFor({ name }: Property): string {
  return `(fieldset === undefined || fieldset.has(${quote(name)}))`;
}

function attributeStatement(attribute: Attribute, index: number): string {
  return `if (${isShown(attribute)} && ${isAskedFor(attribute)}) {
    held = values[${quote(attribute.key)}];
    if (held !== undefined) {
      attributes ??= new Attributes();
      attributes[${quote(attribute.name)}] =
        ${keptTest(attribute, "held", index)} ? held : (write${index}(held, false, depth) ?? writeValue(writer, attribute${index}, held));
    }
  }`;
}

/** Gives the identifier of one target, by the generated code of its type if that takes it. */
function edgeCode({ targets: { sole } }: Relationship, index: number): string {
  const bySoleType = `if (stated === undefined || stated === ${quote(sole?.name ?? "")})
    plan = solePlan${index} ??= planOf(context${index}.sole);`;
  const byStatedType = `const targetType = context${index}.candidates.get(stated);
    plan = targetType && planOf(targetType);`;
  return `const relationship${index} = type.relationships[${index}], context${index} = relationship${index}.targets;
    let solePlan${index};
    function edge${index}(writer, target, edge, include) {
      const isId = typeof target === "string" || typeof target === "number";
      const stated = typeof target === "object" && target !== null && !Array.isArray(target) ? target.type : isId ? undefined : null;
      let plan;
      ${sole ? bySoleType : byStatedType}
      return plan?.linkTo(writer, target, include, context${index}) ?? writeEdge(writer, relationship${index}, target, edge, include);
    }`;
}

function relationshipStatement(relationship: Relationship, index: number): string {
  const { key, name, many, foreignKey } = relationship;
  const toOne = `const data = held === null ? null : edge${index}(writer, held, 0, include);`;
  const toMany = `const data = new Array(held.length);
    for (let edge = 0; edge < held.length; edge++) data[edge] = edge${index}(writer, held[edge], edge, include);`;
  return `if (${isShown(relationship)}) {
    held = values[${quote(key)}];
    ${foreignKey === undefined ? "" : `if (held === undefined) held = values[${quote(foreignKey)}];`}
    const extras = allExtras?.[${quote(key)}];
    const fits = held !== undefined && Array.isArray(held) === ${many};
    let object;
    if (isUsual && fits && extras?.linkage === undefined && draft.options?.relationships?.[${quote(key)}] === undefined) {
      const include = draft.include === "all" ? "all" : draft.include?.get(${quote(name)});
      ${many ? toMany : toOne}
      object = { data };
      if (url !== undefined || extras !== undefined) annotated(writer, draft, relationship${index}, object, extras);
    } else {
      object = writeRelationship(writer, draft, relationship${index}, held);
    }
    if (object !== undefined && ${isAskedFor(relationship)}) {
      relationships ??= new Relationships();
      relationships[${quote(name)}] = object;
    }
  }`;
}
