// Predicts what a request's operations may come to.
// An operation is `{ kind, node, route, fields }`, and each of its fields is `{ key, values }`.
import { certainTypes, masked, passesIncoming, possibleTypes, typeUnder, visibility } from "./access.js";
import {
  addValue,
  deleteNode,
  either,
  removeStatements,
  replaceValues,
  sameValues,
  showsValues,
  usesMask,
} from "./edit.js";
import { addItems, removeItems, replaceItems } from "./edit-lists.js";
import { askAuthorize, forbid, judgeChange } from "./judge.js";
import { checkTargets, mayNeedToRead, mayRefuse, mayRefuseGuess, refuse } from "./refusals.js";
import { isComputed } from "./rules.js";
import { printIri, RDF_TYPE } from "./terms.js";
import { fieldNamed, hasTriples, typeNamed, typesByClass, withSubtypes } from "./types.js";
import { isClassField, readingsOf, statementsOf, valueIn } from "./values.js";

/** Whether the values are those that the caller saw, so that sending them changes nothing. */
function isUnchanged(world, place, values) {
  const { node, type, field } = place;
  const reading = world.choose(readingsOf(world, node, type, field));
  const seen = usesMask(world, place) ? masked(world, type, field, reading.terms) : reading.terms;
  const matches = (terms) =>
    sameValues(field, terms, values, { inOrder: field.ordered && (reading.list || either(world)) });
  if (!matches(seen)) return seen !== reading.terms && !field.readOnly && matches(reading.terms) && either(world);
  if (field.ordered && seen.length !== values.length) return false;
  // Values that stand in no list have no order, so any order may count as a new one.
  if (field.ordered && !reading.list && values.length > 1 && either(world)) return false;
  const header = world.caller.contentLanguage;
  const namesOtherLanguage = header && reading.terms.some(({ language }) => language && language !== header);
  const wasShown = visibility(world, node, type, field) === "shown";
  return (wasShown && !namesOtherLanguage) || either(world);
}

function editField(world, place, values) {
  const { node, type, field } = place;
  const reading = world.choose(readingsOf(world, node, type, field));
  if (world.kind === "add") {
    if (field.ordered) addItems(world, place, reading, values);
    else for (const value of values) addValue(world, place, value);
  } else if (world.kind === "remove") {
    const named = usesMask(world, place) && either(world) ? masked(world, type, field, values) : values;
    const isNamed = (statement) => named.some(({ iri }) => iri === valueIn(statement, field).iri);
    if (field.ordered) removeItems(world, place, reading, named);
    else removeStatements(world, statementsOf(world, node, type, field).filter(isNamed));
  } else if (field.ordered) replaceItems(world, place, reading, values);
  else replaceValues(world, place, reading.terms, values);
}

function isStored(world, place, values) {
  if (world.kind === "remove") return true;
  if (world.kind !== "add") return showsValues(world, place, values);
  const readings = readingsOf(world, place.node, place.type, place.field);
  return readings.some(({ terms }) => values.every((value) => terms.some(({ iri }) => iri === value.iri)));
}

/** Law 8: a value that the field would not show is refused. */
function checkStored(world, place, values, { certain }) {
  const { node, type, field } = place;
  const hasOtherLists = field.ordered && readingsOf(world, node, type, field).length > 1;
  if (hasOtherLists) mayRefuse(world, [422], `${field.key} may show another of its lists now`);
  if (isStored(world, place, values)) return;
  // The value may be another field's, and then it is a guess at that one.
  mayRefuseGuess(world, place, values);
  refuse(world, 8, field.to ? [404, 422] : [422], certain, `${field.key} would not show its new value`);
}

/** Applies the rules of a field that the request names, and tells whether it is to be written. */
function admits(world, place, values) {
  const { node, type, field } = place;
  const name = `${type.name}.${field.key}`;
  const inBody = world.kind === "create" || world.kind === "update";
  const isShown = visibility(world, node, type, field);
  if (field.to && !inBody) checkTargets(world, place, values);
  if (!passesIncoming(world, node, type, field, world.kind === "create" ? "create" : "update")) {
    if (!inBody || field.readOnly) forbid(world, !inBody, `${name} is excluded from requests`);
    return false;
  }
  if (field.to && inBody) checkTargets(world, place, values);
  if (isShown !== "shown" || isComputed(world, type, field)) mayRefuseGuess(world, place, values);
  if (!inBody && isShown !== "shown") mayRefuse(world, [403, 404], `${name} is hidden`);
  const unchanged = world.kind !== "add" && world.kind !== "remove" && isUnchanged(world, place, values);
  if (!field.readOnly) return !unchanged;
  // A new resource has nothing to guess at.
  if (isShown === "hidden") forbid(world, world.kind !== "create", `${name} is read-only and hidden`);
  else if (isShown === "either" || world.kind !== "update") forbid(world, false, `${name} is read-only`);
  // In a resource that exists, the triples that change decide.
  if (!unchanged)
    forbid(world, world.kind === "create" && values.length > 0 && !isClassField(field), `${name} is read-only`);
  return !unchanged;
}

function writeFields(world, operation, type) {
  const writes = [];
  const wasHidden = type.fields.filter((field) => visibility(world, operation.node, type, field) !== "shown");
  for (const { key, values } of operation.fields) {
    const place = { node: operation.node, type, field: fieldNamed(type, key) };
    const stated = [operation.route, operation.statedType].map((name) => fieldNamed(typeNamed(world, name), key));
    if (!place.field || stated.some((field) => JSON.stringify(field) !== JSON.stringify(place.field))) {
      mayRefuse(world, [400, 403, 404, 405, 409, 422], `${key} is not the same field in each type that is named`);
    }
    if (place.field && admits(world, place, values)) writes.push({ place, values });
  }
  if (writes.length > 1 && either(world)) writes.reverse();
  for (const { place, values } of writes) editField(world, place, values);
  for (const { place, values } of writes) {
    // To refuse a hidden undeclared attribute would tell what else is on its predicate.
    const isHiddenExtra = place.field.undeclared && wasHidden.includes(place.field);
    checkStored(world, place, values, { certain: !operation.isAlteredUnseen && !isHiddenExtra });
  }
  const classWrites = writes.filter(({ place }) => isClassField(place.field));
  if (classWrites.length > 1) mayRefuse(world, [422], "two fields state the classes");
}

function create(world, operation) {
  const { node, hasDotSegments } = operation;
  const type = typeNamed(world, operation.statedType);
  // A create is asked about without an id.
  askAuthorize(world, "create", type, undefined, true);
  askAuthorize(world, "create", typeNamed(world, operation.route), node, false);
  mayNeedToRead(world, operation.route, node);
  if (hasDotSegments) refuse(world, 9, [400, 403, 422], true, "the id has dot segments");
  if (!node.startsWith(type.base)) refuse(world, 9, [403], true, "the id is outside the type's base");
  if (hasTriples(world, node)) refuse(world, 7, [409], true, "the id is taken");
  if (type.class) world.graph = [...world.graph, { s: node, p: RDF_TYPE, o: { iri: type.class } }];
  writeFields(world, operation, type);
  if (!hasTriples(world, node)) refuse(world, 8, [422], !typeUnder(world, type, node).type, "nothing would be stored");
  return type;
}

/** Finds the node that an operation is made on, and gives the type that the request comes through. */
function address(world, { kind, node, route, statedType, omitsType }) {
  const action = kind === "delete" ? "delete" : "update";
  const { type, certain, possible } = typeUnder(world, typeNamed(world, route), node);
  for (const other of withSubtypes(world, [route, statedType])) {
    if (!certain || other.name === route || other.name === statedType) askAuthorize(world, action, other, node, false);
  }
  for (const name of [route, statedType]) mayNeedToRead(world, name, node);
  for (const other of certain ? [] : possibleTypes(world, node)) askAuthorize(world, action, other, node, false);
  if (!certain) refuse(world, 8, [404], !type, `${printIri(node)} is not of the type ${route}`);
  if (!type) return undefined;
  const through = world.choose(possible);
  const byBase = omitsType && withSubtypes(world, [route]).find((one) => node.startsWith(one.base));
  if (byBase && !through.lineage.includes(byBase.name))
    mayRefuse(world, [409], "a missing type is taken from the id's base");
  if (!through.lineage.includes(statedType) || !typeNamed(world, statedType).lineage.includes(route))
    mayRefuse(world, [404, 409], `the type ${statedType} may not stand here`);
  askAuthorize(world, action, through, node, true);
  return through;
}

function perform(world, operation) {
  const { kind, node } = operation;
  const before = { ...world };
  Object.assign(world, { kind, missingTargets: [] });
  const through = kind === "create" ? create(world, operation) : address(world, operation);
  if (!through) {
    mayRefuse(world, [400, 403, 409, 422], "the body of a request for a missing resource may be at fault too");
    return;
  }
  if (kind === "delete") {
    const certain = certainTypes(world, node);
    for (const type of possibleTypes(world, node)) askAuthorize(world, "delete", type, node, certain.includes(type));
    deleteNode(world, node);
    // What an earlier operation did to a node that is deleted now is no part of the request's effect.
    for (const refusal of world.refusals.filter(({ protects }) => protects === node)) refusal.certain = false;
  } else if (kind !== "create") {
    writeFields(world, operation, through);
    const isEmpty = through.fields.every(
      (field) => field.inverse || statementsOf(world, node, through, field).length === 0,
    );
    if (isEmpty && typesByClass(world, node).length === 0)
      mayRefuse(world, [422], "nothing would be left of the resource");
  }
  for (const iri of world.missingTargets) refuse(world, 8, [404], true, `the target ${printIri(iri)} does not exist`);
  judgeChange(before, world, operation, through);
}

/** A write, and its answer, look first at the text in the language that the request is written in. */
export const asWriter = (caller) => ({ ...caller, accepted: [caller.contentLanguage ?? [], caller.accepted].flat() });

/** Each result that the rules allow, as `{ graph, refusals }`. One with a `certain` refusal must not be committed. */
export function* outcomesOf(start, operations) {
  const pending = [[]];
  while (pending.length > 0) {
    const picks = pending.pop();
    let step = 0;
    const choose = (options) => {
      if (options.length === 1) return options[0];
      if (step === picks.length) {
        for (let index = 1; index < options.length; index++) pending.push([...picks, index]);
        picks.push(0);
      }
      return options[picks[step++]];
    };
    const world = { ...start, caller: asWriter(start.caller), choose, refusals: [] };
    for (const operation of operations) perform(world, operation);
    yield { graph: world.graph, refusals: world.refusals };
  }
}
