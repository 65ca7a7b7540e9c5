// Reasons to refuse a write that do not follow from the triples that it changes.
import { isDenied, isWritable, possibleTypes, typeUnder } from "./access.js";
import { forbid } from "./judge.js";
import { printIri } from "./terms.js";
import { typeNamed, withSubtypes } from "./types.js";
import { isClassField, statementsOf } from "./values.js";

/** Records that a request may be refused with one of some statuses, or must be if that is `certain`. */
export const refuse = (world, law, statuses, certain, why) => world.refusals.push({ law, statuses, certain, why });

export const mayRefuse = (world, statuses, why) => world.refusals.push({ statuses, certain: false, why });

/** A caller who may not read what a request names may be refused, whatever the request would change. */
export function mayNeedToRead(world, name, node) {
  for (const type of [...withSubtypes(world, [name]), ...possibleTypes(world, node)]) {
    if (isDenied(world, "read", type, node)) forbid(world, false, `authorize denies read on ${type.name}`);
  }
}

/** The targets of a link must exist as the types that are stated, and may have to be readable. */
export function checkTargets(world, { node, type, field }, values) {
  const linked = statementsOf(world, node, type, field).flatMap(({ s, o }) =>
    field.inverse ? { iri: s } : (o.items ?? o),
  );
  for (const { iri, statedType } of values) {
    for (const name of [statedType, ...field.to]) mayNeedToRead(world, name, iri);
    if (!withSubtypes(world, field.to).some(({ name }) => name === statedType)) {
      mayRefuse(world, [409], `${statedType} is no target of ${field.key}`);
    }
    const target = typeUnder(world, typeNamed(world, statedType), iri);
    const isMissing = !target.type && !linked.some((term) => term.iri === iri);
    if (!target.certain)
      mayRefuse(
        world,
        iri === node ? [403, 404, 409] : [404, 409],
        `${printIri(iri)} may not be of the type ${statedType}`,
      );
    if (isMissing && world.kind !== "remove" && !field.readOnly) world.missingTargets.push(iri);
  }
}

/** A write to a hidden field may be refused even if it changes nothing, or the answer would confirm a guess. */
export function mayRefuseGuess(world, { node, field }, values) {
  const nodes = [node, ...values.flatMap(({ iri }) => iri ?? [])];
  for (const subject of field.inverse ? nodes.slice(1) : []) {
    if (possibleTypes(world, subject).some((type) => isDenied(world, "update", type, subject)))
      forbid(world, false, `the link belongs to ${printIri(subject)}, which may not be updated`);
  }
  for (const type of world.types) {
    const guardsClass = ["create", "delete"].some((action) => isDenied(world, action, type, node));
    if (isClassField(field) && guardsClass) forbid(world, false, `the class of ${type.name} is guarded`);
    for (const other of type.fields.filter(({ predicate }) => predicate === field.predicate)) {
      const isProtected = (one) => !isWritable(world, one, type, other) || isDenied(world, "update", type, one);
      if (nodes.some(isProtected))
        forbid(world, false, `${type.name}.${other.key} is protected, and on the same predicate`);
    }
  }
}
