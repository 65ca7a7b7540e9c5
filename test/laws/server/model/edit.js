// What a write does to the triples of one field. Each function changes `world.graph`.
// Where the rules allow several results, `world.choose` picks one, and the model is run once for each.
import { masked, possibleTypes, visibility } from "./access.js";
import { isComputed } from "./rules.js";
import { hasValidForm, sameSet, statementKey, tagged, termKey, typed, unique } from "./terms.js";
import { hasClass, typesByClass } from "./types.js";
import {
  borrowedBy,
  claimedIn,
  claims,
  isClassField,
  readingsOf,
  statementsAt,
  statementsOf,
  valueIn,
  valueKey,
} from "./values.js";

export const either = (world) => world.choose([true, false]);

export function removeStatements(world, statements) {
  const keys = statements.map(statementKey);
  world.graph = world.graph.filter((statement) => !keys.includes(statementKey(statement)));
}

/** One list may stand in several named graphs. */
export const isSameList = (list, other) =>
  other === list ||
  (other.s === list.s && other.p === list.p && Boolean(list.o.cells) && other.o.cells?.[0] === list.o.cells[0]);

/** Gives a list other items. An empty list is no statement at all. */
export function setItems(world, list, items) {
  if (items.map(termKey).join() === list.o.items.map(termKey).join()) return;

  world.graph = world.graph.filter((statement) => !isSameList(list, statement));
  if (items.length > 0) world.graph = [...world.graph, { ...list, o: { items } }];
}

/** The types of a node whose fields take part in a side effect. A node with no class may or may not have each. */
export const typesInEffect = (world, node, matters) =>
  possibleTypes(world, node).filter((type) => matters(type) && (typesByClass(world, node).length > 0 || either(world)));

/** A to-one at the other end of a new link lets go of its old value. */
function displace(world, { node, field }, target, link) {
  const isToOne = (type, other) =>
    other.to &&
    !other.many &&
    other.predicate === field.predicate &&
    other.inverse !== field.inverse &&
    claims(world, type, other, { iri: node });
  for (const type of typesInEffect(world, target, (one) => one.fields.some((other) => isToOne(one, other)))) {
    for (const other of type.fields.filter((one) => isToOne(type, one))) {
      const old = statementsOf(world, target, type, other);
      removeStatements(
        world,
        old.filter((statement) => statementKey(statement) !== statementKey(link)),
      );
    }
  }
}

export function addValue(world, place, term) {
  const { node, field } = place;
  const statement = field.inverse
    ? { s: term.iri, p: field.predicate, o: { iri: node } }
    : { s: node, p: field.predicate, o: term };
  if (world.graph.some((other) => statementKey(other) === statementKey(statement))) return;
  world.graph = [...world.graph, statement];
  if (term.iri && (field.to || either(world))) displace(world, place, term.iri, statement);
}

/** A new text in a language, or with the field's own datatype if there is none. */
export const textIn = (field, text, language) => (language ? tagged(text, language) : typed(text, field.datatype));

export const keysOf = (field, terms) => terms.map((term) => valueKey(field, term));

/** Whether a field would show these two series of values alike. */
export const sameValues = (field, some, others, { inOrder = field.ordered } = {}) =>
  inOrder
    ? keysOf(field, some).join() === keysOf(field, others).join()
    : sameSet(keysOf(field, some), keysOf(field, others));

/** The languages that a write replaces, `undefined` for all, and the language that its new texts take. */
function languagesWritten(world, field, shown, values, isBorrowed) {
  const header = world.caller.contentLanguage;
  if (field.type === "langString") return { replaced: header && [header, ...values.map(({ language }) => language)] };
  if (isBorrowed) return { replaced: [header ?? ""], language: header ?? "" };
  if (field.type !== "string" || (values.length === 0 && !header)) return {};
  const tags = unique(shown.map(({ language }) => language));

  if (!header && tags.length > 1) return { replaced: tags, language: world.choose(unique(["", ...tags])) };
  const targets = tags.length > 0 ? tags.map((tag) => tag && (header ?? tag)) : ["", header ?? ""];
  const language = world.choose(unique(targets));
  return { replaced: [language], language };
}

/** Replaces the values of a field that is not ordered. `shown` are its values before any mask. */
export function replaceValues(world, place, shown, values) {
  const { node, type, field } = place;
  const borrowed = borrowedBy(world, node, type, field);
  const { replaced, language } = languagesWritten(world, field, shown, values, borrowed.length > 0);
  const termOf = (statement) => valueIn(statement, field);
  let old = [...statementsOf(world, node, type, field), ...borrowed].filter(
    (one) => replaced?.includes(termOf(one).language) ?? true,
  );
  // An undeclared attribute that has several values shows none, so there is none to keep.
  if (field.undeclared && shown.length === 0 && either(world)) {
    removeStatements(world, old);
    old = [];
  }
  let added = values.filter((value) => !keysOf(field, old.map(termOf)).includes(valueKey(field, value)));

  // Where the mask hid nothing of what was shown, an empty value may clear every language, as it does without a mask.
  const clearsAll = values.length === 0 && !replaced && masked(world, type, field, shown).length === shown.length;
  if (field.many && usesMask(world, place) && !(clearsAll && field.type === "string" && either(world))) {
    const seen = keysOf(field, masked(world, type, field, shown));
    const inShownLanguage = (term) => shown.some((other) => other.language === term.language);
    const wasSeen = (term) => seen.includes(valueKey(field, term)) && inShownLanguage(term);
    const onlyDifference = !world.caller.contentLanguage || field.type !== "string" || either(world);
    // A value that is sent although the mask hid it may count as the one that is there already.
    const present = onlyDifference ? world.choose([seen, keysOf(field, shown)]) : [];
    added = added.filter((value) => !present.includes(valueKey(field, value)));
    old = old.filter((one) => (onlyDifference ? wasSeen(termOf(one)) : masked(world, type, field, [termOf(one)])[0]));
  }

  let removed = old.filter((one) => !keysOf(field, values).includes(valueKey(field, termOf(one))));
  if (isClassField(field)) removed = removed.filter(({ o }) => o.iri !== type.class);
  if (!field.many) {
    const invalid = ({ o }) => (field.undeclared || o.datatype === field.datatype) && !hasValidForm(o);
    const shownByTerm = type.fields.some((other) => other.type === "term" && other.predicate === field.predicate);
    const broken = statementsAt(world, node, field).filter(invalid);
    if (broken.length > 0 && ((!shownByTerm && !field.undeclared) || either(world))) removed.push(...broken);
  }
  if (!field.many) removed.push(...spareCopies(world, field, old, removed));
  removeStatements(world, removed);
  for (const value of added)
    addValue(world, place, field.type === "string" ? textIn(field, value.text, language) : value);
}

/** A to-one may hold its new value twice, as in two datatypes. Either copy may go as surplus. */
function spareCopies(world, field, old, removed) {
  const kept = unique(
    old.filter((statement) => !removed.includes(statement)),
    statementKey,
  );
  if (kept.length < 2 || field.type === "langString") return [];
  return world.choose([[], ...kept.map((stays) => kept.filter((other) => other !== stays))]);
}

/** Whether a write is measured against the mask. A caller who cannot see the field was shown no mask. */
export const usesMask = (world, { node, type, field }) =>
  isComputed(world, type, field) && (visibility(world, node, type, field) === "shown" || either(world));

/** Removes a node's own triples and the declared links to it. */
export function deleteNode(world, node) {
  const before = { ...world };
  const reads = (type, statement, inverse, iri) =>
    type.fields.some(
      (field) =>
        field.to &&
        field.predicate === statement.p &&
        field.inverse === inverse &&
        claimedIn(before, type, field, statement).some((term) => term.iri === iri),
    );
  // A link may also go if its subject has no class and some type declares it, or if a supertype of the node does.
  const mayBeDeclared = (statement) =>
    before.types.some(
      (type) =>
        (typesByClass(before, statement.s).length === 0 && reads(type, statement, false, node)) ||
        (statement.o.iri && hasClass(before, node, type) && reads(type, statement, true, statement.s)),
    );
  const isDeclared = (statement) =>
    typesInEffect(before, statement.s, (type) => reads(type, statement, false, node)).length > 0 ||
    (mayBeDeclared(statement) && either(world)) ||
    (statement.o.iri && typesInEffect(before, node, (type) => reads(type, statement, true, statement.s)).length > 0);

  world.graph = world.graph.filter(({ s }) => s !== node);
  for (const statement of world.graph) {
    const { iri, items } = statement.o;
    if (iri === node && isDeclared(statement)) removeStatements(world, [statement]);
    if (items?.some((item) => item.iri === node) && isDeclared(statement)) {
      setItems(
        world,
        statement,
        items.filter((item) => item.iri !== node),
      );
    }
  }
}

/** Whether a field now shows what was written to it. */
export function showsValues(world, { node, type, field }, values) {
  if (isClassField(field)) return true;
  const clearsOneLanguage = values.length === 0 && world.caller.contentLanguage;
  const isText = (!field.ordered || clearsOneLanguage) && /string/i.test(field.type ?? "");
  if (isText || (field.many && isComputed(world, type, field))) {
    const own = statementsOf(world, node, type, field).flatMap((one) => claimedIn(world, type, field, one));
    const held = [...own, ...borrowedBy(world, node, type, field).map(({ o }) => o)];
    return keysOf(field, values).every((key) => keysOf(field, held).includes(key));
  }
  return readingsOf(world, node, type, field).some(({ terms }) => sameValues(field, terms, values));
}
