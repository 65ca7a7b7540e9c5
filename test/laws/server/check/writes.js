// Sends a write, and checks what became of the store against the model.
import { pathOf } from "../generate/spellings.js";
import { isDenied, typeUnder } from "../model/access.js";
import { itemsOf, printStatement, sameSet, statementKey, unique } from "../model/terms.js";
import { typeNamed } from "../model/types.js";
import { asWriter, outcomesOf } from "../model/write.js";
import { printGraph } from "./quads.js";
import { checkErrors, checkRead } from "./reads.js";
import { checkResource, comparable } from "./resources.js";
import { Violation } from "./service.js";

const without = (lines, others) => lines.filter((line) => !others.includes(line));

function difference(before, after) {
  const lines = [
    ...without(before, after).map((line) => `- ${line}`),
    ...without(after, before).map((line) => `+ ${line}`),
  ];
  return lines.length > 0 ? unique(lines) : ["nothing"];
}

/** Not a triple has changed: not its form, its graph or, where a store keeps labels, a cell of its list. */
export function checkUnchanged(service, before, law, kind) {
  const linesOf = (graph) =>
    printGraph(graph).map((line, index) => `${line} ${service.sparql ? "" : (graph[index].o.cells ?? "")}`);
  const [old, now] = [linesOf(before), linesOf(service.world.graph)];
  if (!sameSet(old, now)) throw new Violation(law, kind, ...difference(old, now));
}

/** A triple that stays keeps its form and its graph, and a new value goes in the graph of the one that it replaces. */
function checkPlacement(before, after, operations) {
  const [oldKeys, newKeys] = [before.map(statementKey), after.map(statementKey)];

  // An edited list may come to equal another list.
  const hasOtherLists = (one) => before.filter(({ s, p, o }) => s === one.s && p === one.p && o.items).length > 1;
  const stays = (one) =>
    [oldKeys, newKeys].every((keys) => keys.includes(statementKey(one))) && !(one.o.items && hasOtherLists(one));
  const [old, now] = [printGraph(before.filter(stays)), printGraph(after.filter(stays))];
  if (operations.length > 1 || operations[0].fields.length > 1) return;
  if (!sameSet(old, now)) throw new Violation(7, "a triple that stays was rewritten or moved", ...difference(old, now));
  const removed = before.filter((statement) => !newKeys.includes(statementKey(statement)));
  const inverse = operations[0].fields[0]?.field.inverse;
  for (const added of after.filter((statement) => !oldKeys.includes(statementKey(statement)))) {
    const onPredicate = removed.filter(({ p }) => p === added.p);
    const replaces = onPredicate.some(({ s, o }) => (inverse ? o.iri === added.o.iri : s === added.s));
    if (replaces && !onPredicate.some(({ g }) => g === added.g)) {
      throw new Violation(7, "a new value is not in the graph of the value that it replaces", printStatement(added));
    }
  }
}

/** An empty list and no list are the same to the model. */
const keysOf = (graph) => graph.filter(({ o }) => itemsOf(o).length > 0).map(statementKey);

const mustBeRefused = ({ refusals }) => refusals.find(({ certain }) => certain);

function checkAccepted(world, after, operations) {
  const actual = keysOf(after);
  const outcomes = [];
  for (const outcome of outcomesOf(world, operations)) {
    if (!mustBeRefused(outcome) && sameSet(keysOf(outcome.graph), actual)) return;
    outcomes.push(outcome);
  }
  const changed = ["The store changed:", ...difference(keysOf(world.graph), actual)];
  const allowed = outcomes.filter((outcome) => !mustBeRefused(outcome));
  const same = outcomes.find(({ graph }) => sameSet(keysOf(graph), actual));
  if (same || allowed.length === 0) {
    const { law, why } = mustBeRefused(same ?? outcomes[0]);
    throw new Violation(law, "a write was accepted that must be refused", `Reason: ${why}.`, ...changed);
  }
  const expected = unique(allowed.map(({ graph }) => difference(keysOf(world.graph), keysOf(graph)).join("\n")));
  throw new Violation(
    7,
    "a write changed other triples than it names",
    ...changed,
    "Expected:",
    expected.slice(0, 4).join("\nor\n"),
  );
}

/** SPARQL cannot name one blank node among several, nor keep those cells of a list that another list uses too. */
function mustNameBlankNode(before, after) {
  const lists = before.filter(({ o }) => o.cells);
  const isEntangled = (list, other) =>
    other !== list &&
    ((other.s === list.s && other.p === list.p) || other.o.cells.some((cell) => list.o.cells.includes(cell)));
  return lists.some((list) => !after.includes(list) && lists.some((other) => isEntangled(list, other)));
}

/** The operations with their values as the engine keeps them. Only over SPARQL can the server see that it alters one. */
const asEngineStores = (service, engine, operations) =>
  operations.map((operation) => {
    const fields = operation.fields.map((one) => ({ ...one, values: one.values.map(engine.asStored) }));
    const isAltered = operation.fields.some(({ values }) => values.some((value) => engine.asStored(value) !== value));
    return { ...operation, fields, isAltered, isAlteredUnseen: isAltered && !service.sparql };
  });

/** Tells whether a write adds a number where an equal one of another datatype is, or was. */
function addsEqualNumber(before, after) {
  const isNumber = ({ o }) => /#(?:int|integer|decimal|double)$/.test(o.datatype);
  const oldKeys = before.map(statementKey);
  const numbers = [...before, ...after].filter(isNumber);
  const clashes = (one, { s, p, o }) =>
    s === one.s && p === one.p && o.datatype !== one.o.datatype && Number(o.text) === Number(one.o.text);
  return numbers.some((one) => !oldKeys.includes(statementKey(one)) && numbers.some((other) => clashes(one, other)));
}

function checkRefused(service, engine, world, operations, answer) {
  const isNotStorable = answer.errors[0].code === "not-storable";
  if (isNotStorable && operations.some(({ isAltered }) => isAltered)) return;
  const reasons = [];
  for (const outcome of outcomesOf(world, operations)) {
    if (outcome.refusals.some(({ statuses }) => statuses.includes(answer.status))) return;
    if (isNotStorable && service.sparql && mustNameBlankNode(world.graph, outcome.graph)) return;
    if (isNotStorable && engine.mergesNumbers && addsEqualNumber(world.graph, outcome.graph)) return;
    reasons.push(...outcome.refusals.map(({ statuses, why }) => `The model would allow ${statuses}: ${why}.`));
  }
  throw new Violation(9, `a write was refused with ${answer.status} for no reason in the rules`, ...unique(reasons));
}

/** Sends the operations in a request, and gives the answer. */
export async function checkWrite(service, engine, caller, { operations: sent, request, hasBadQuery }) {
  const operations = asEngineStores(service, engine, sent);
  const world = { ...service.world, caller };
  const answer = await service.send(caller, request);
  await service.refresh();
  if (!answer.errors) {
    checkAccepted(world, service.world.graph, operations);
    checkPlacement(world.graph, service.world.graph, operations);
    return answer;
  }
  checkUnchanged(service, world.graph, 7, "a refused request changed the store");
  checkErrors(world, request, answer);
  if (hasBadQuery && answer.status === 400) {
    const [{ kind, route }] = operations;
    const action = kind === "create" || kind === "delete" ? kind : "update";
    const family = world.types.filter(({ lineage }) => lineage.includes(route));
    const isClosed = family.every((type) => isDenied(world, action, type));
    if (isClosed) throw new Violation(9, "a caller who may not use a route is told that the query is wrong");
  } else checkRefused(service, engine, world, operations, answer);
  return answer;
}

/** After a write, a fresh read shows what is stored, and the write's own answer showed the same. */
export async function checkReadBack(service, writer, operations, answer) {
  const caller = asWriter(writer);
  const world = { ...service.world, caller };
  const last = operations.at(-1);
  const resource = answer.data ?? answer["atomic:results"]?.at(-1).data;
  const address = { ...last, route: resource?.type ?? last.route };
  const read = { ...address, kind: "resource", parameters: [], line: `GET ${pathOf(world, address)}` };
  const fresh = await checkRead(service, caller, read);
  if (fresh.data && resource) {
    checkResource(world, resource);
    const [answered, shown] = [resource, fresh.data].map(({ lid, ...members }) => comparable(members));
    if (answered !== shown) throw new Violation(8, "the answer to a write differs from a fresh read", answered, shown);
  }
  const isReadable = typeUnder(world, typeNamed(world, address.route), last.node).certain;
  if (
    last.kind === "update" &&
    fresh.status === 403 &&
    isReadable &&
    (resource?.attributes || resource?.relationships)
  ) {
    throw new Violation(9, "the answer to a write shows a resource that the caller may not read");
  }
}
