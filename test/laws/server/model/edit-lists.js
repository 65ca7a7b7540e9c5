// What a write does to an ordered field.
import { masked } from "./access.js";
import { either, isSameList, keysOf, removeStatements, setItems, textIn, usesMask } from "./edit.js";
import { termKey, unique } from "./terms.js";
import { claimedIn, statementsAt, statementsOf, valueKey } from "./values.js";

/** Values that stand in no list are shown in no particular order. */
function inSomeOrder(world, terms) {
  if (terms.length < 2) return terms;
  const first = world.choose(terms);
  const rest = terms.filter((term) => term !== first);
  return [first, ...inSomeOrder(world, rest)];
}

function languageOfNewItems(world, shown) {
  const languages = unique(shown.map(({ language }) => language));
  const tags = languages.filter(Boolean);
  if (tags.length === 0) return "";
  return world.caller.contentLanguage ?? (tags.length === 1 ? world.choose(languages) : "");
}

/** The terms for the values that were sent. A value that was there keeps its term, with its tag and its datatype. */
function termsFor(world, field, { seen, stored }, values, language) {
  const unused = [...seen];
  return values.map((value) => {
    const same = (term) => valueKey(field, term) === valueKey(field, value);
    const kept = unique(unused.filter(same), termKey);
    if (kept.length > 0) return unused.splice(unused.indexOf(world.choose(kept)), 1)[0];
    const fresh = field.type === "string" ? textIn(field, value.text, language) : value;
    return world.choose(unique([fresh, ...stored.filter(same)], termKey));
  });
}

/**
 * Puts new items in place of those that the caller saw. The others keep their place: they stay between the same
 * positions of the field, or, where items were only taken out, beside the same neighbours.
 */
function merge(world, items, wasSeen, replacements) {
  const queue = [...replacements];
  const byPosition = [...items.flatMap((item) => (wasSeen(item) ? queue.splice(0, 1) : [item])), ...queue];
  const byNeighbour = items.filter((item) => !wasSeen(item) || replacements.includes(item));
  const onlyTakenOut = byNeighbour.filter(wasSeen).map(termKey).join() === replacements.map(termKey).join();
  return world.choose(unique([byPosition, ...(onlyTakenOut ? [byNeighbour] : [])], (one) => one.map(termKey).join()));
}

/** Starts a list, or joins one that holds only the items of other fields. */
function startList(world, { node, field }, items) {
  if (items.length === 0) return;
  const others = statementsAt(world, node, field).filter(({ o }) => o.items);
  const list = world.choose([undefined, ...others]);
  if (list) setItems(world, list, [...list.o.items, ...items]);
  else world.graph = [...world.graph, { s: node, p: field.predicate, o: { items } }];
}

/** Edits the shown list with `change`, which gets its items. Values that stand in no list become one. */
function editShownList(world, place, reading, change) {
  const { node, type, field } = place;
  if (reading.list) return setItems(world, reading.list, change(reading.list.o.items));
  removeStatements(world, statementsOf(world, node, type, field));
  return startList(world, place, change(inSomeOrder(world, reading.terms)));
}

/** Takes items out of the lists that the field does not show. Values beside the lists may go with them. */
function clearSurplus(world, place, reading, goes) {
  const surplus = statementsOf(world, place.node, place.type, place.field).filter(
    (one) => !reading.list || !isSameList(reading.list, one),
  );
  for (const list of surplus.filter(({ o }) => o.items)) {
    const own = claimedIn(world, place.type, place.field, list);
    const stays = (item) => !own.includes(item) || !goes(item);
    setItems(world, list, list.o.items.filter(stays));
  }
  const loose = surplus.filter(({ o }) => !o.items && goes(o));
  if (reading.list && loose.length > 0 && either(world)) removeStatements(world, loose);
}

/** An empty value with Content-Language takes out the texts in that language alone. */
function clearLanguage(world, place, reading) {
  const { type, field } = place;
  const goes = (item) =>
    item.language === world.caller.contentLanguage &&
    reading.terms.includes(item) &&
    (!usesMask(world, place) || masked(world, type, field, [item]).length > 0);
  if (either(world)) clearSurplus(world, place, reading, (item) => item.language === world.caller.contentLanguage);
  if (reading.list || either(world))
    editShownList(world, place, reading, (items) => items.filter((item) => !goes(item)));
  else
    removeStatements(
      world,
      statementsOf(world, place.node, type, field).filter(({ o }) => goes(o)),
    );
}

export function replaceItems(world, place, reading, values) {
  const isTagged = reading.terms.some(({ language }) => language);
  if (values.length === 0 && world.caller.contentLanguage && isTagged && either(world))
    return clearLanguage(world, place, reading);
  const { type, field } = place;
  const byMask = usesMask(world, place);

  const isMasked = (item) => byMask && masked(world, type, field, [item]).length === 0;
  const wasSeen = (item) => reading.terms.includes(item) && !isMasked(item);
  // A value that is sent although the mask hid it may count as the item that is there already.
  const hidden = keysOf(field, reading.terms.filter(isMasked));
  const fresh = values.filter((value) => !hidden.includes(valueKey(field, value)) || either(world));
  const seen = reading.terms.filter(wasSeen);
  const language = field.type === "string" && languageOfNewItems(world, byMask && either(world) ? seen : reading.terms);
  const terms = termsFor(world, field, { seen, stored: reading.terms }, fresh, language);
  const isDropped = (item) =>
    !keysOf(field, values).includes(valueKey(field, item)) &&
    seen.some((other) => valueKey(field, other) === valueKey(field, item));
  const surplusChoices = [() => true, (item) => !isMasked(item), isDropped, () => false];
  clearSurplus(world, place, reading, byMask ? world.choose(surplusChoices) : () => true);
  return editShownList(world, place, reading, (items) => merge(world, items, wasSeen, terms));
}

export function addItems(world, place, reading, values) {
  const present = keysOf(place.field, reading.terms);
  const added = unique(values, termKey).filter((value) => !present.includes(valueKey(place.field, value)));
  if (added.length > 0) editShownList(world, place, reading, (items) => [...items, ...added]);
}

export function removeItems(world, place, reading, values) {
  const isNamed = (item) => values.some(({ iri }) => iri === item.iri);
  if (either(world)) clearSurplus(world, place, reading, isNamed);
  if (!reading.terms.some(isNamed)) return;
  const stays = (item) => !isNamed(item) || !reading.terms.includes(item);
  if (reading.list || either(world)) editShownList(world, place, reading, (items) => items.filter(stays));
  else {
    const named = statementsOf(world, place.node, place.type, place.field).filter(({ o }) => isNamed(o));
    removeStatements(world, named);
  }
}
