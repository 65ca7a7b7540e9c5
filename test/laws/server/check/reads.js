// Sends a read, and checks its status and its answer against the model.
import { Parser } from "n3";
import { certainTypes, isDenied, masked, possibleTypes, typeUnder, visibility } from "../model/access.js";
import { isComputed, rulesOf } from "../model/rules.js";
import { printIri, sameSet } from "../model/terms.js";
import { fieldNamed, hasTriples, nodesOf, toIri, typeNamed, typesByClass, withSubtypes } from "../model/types.js";
import { claimedIn, readingsOf, statementsOf } from "../model/values.js";
import { statementsIn } from "./quads.js";
import { checkField, checkRdf, checkResource } from "./resources.js";
import { Violation } from "./service.js";

/** Whether a field is hidden on every resource of the type, whatever the record says. */
function isAlwaysHidden(world, type, field) {
  const hides = ({ when, keys, option }) =>
    (when === "always" || when.role === world.caller.role) && keys.includes(field.key) !== (option === "only");
  return field.writeOnly || rulesOf(world, "outgoing", type).some(hides);
}

/** An error names no field that the caller cannot know of, unless the request named it. */
export function checkErrors(world, request, answer) {
  const isSecret = (type, field) => isDenied(world, "read", type) || isAlwaysHidden(world, type, field);
  const isKnown = (key) => world.types.some((type) => fieldNamed(type, key) && !isSecret(type, fieldNamed(type, key)));
  const words = (value) => JSON.stringify(value).split(/\W+/);
  const keys = world.types.flatMap((type) => Object.keys(type.properties));
  const leaked = keys.find(
    (key) => words(answer.errors).includes(key) && !words(request).includes(key) && !isKnown(key),
  );
  if (leaked) throw new Violation(9, "an error names a hidden field", leaked);
}

/** The statuses that the rules leave open for a read. */
function statusesFor(world, { kind, node, route: name, key, parameters }) {
  const route = typeNamed(world, name);
  const family = withSubtypes(world, [name]);
  const { type, certain, possible } = typeUnder(world, route, node);
  const deniedHere = (one) => isDenied(world, "read", one, node);
  if (kind === "collection" && family.some((one) => isDenied(world, "read", one))) return [403];
  if (kind !== "collection" && (type ? possible.every(deniedHere) && certain : family.some(deniedHere))) {
    // Only a route that is closed for this id is refused before the query is looked at.
    return parameters.length > 0 && !deniedHere(route) ? [403, 400] : [403];
  }

  const refusals = world.policy.denials.some(({ action }) => action === "read") ? [403] : [];
  if (parameters.length > 0) refusals.push(400);
  const hidesStoredValue = (one, field) => isAlwaysHidden(world, one, field) || isComputed(world, one, field);
  const probesSecret = ({ kind: parameter, steps }) =>
    (parameter === "filter" || parameter === "sort") &&
    steps.some(({ owners, field: { key: name } }) =>
      withSubtypes(world, owners).every(
        (one) => !fieldNamed(one, name) || hidesStoredValue(one, fieldNamed(one, name)),
      ),
    );
  const success = parameters.some(probesSecret) ? [] : [200];
  if (kind === "collection") return [...success, ...refusals];
  if (!type) return [404, ...refusals];
  if (!certain) return [...success, 404, ...refusals];
  if (!key) return [...success, ...refusals];
  const field = fieldNamed(type, key);
  const state = field ? visibility(world, node, type, field) : "hidden";
  if (state === "hidden") return [404, ...refusals];
  return [...success, ...refusals, ...(state === "either" || !fieldNamed(route, key) ? [404] : [])];
}

/** Without a filter, a collection or a relationship gives all its resources and no others. */
function checkMembers(world, { kind, node, route, key, parameters }, data) {
  const nodes = data.map(({ type, id }) => toIri(typeNamed(world, type), id));
  const isFiltered = parameters.some((parameter) => parameter.kind === "filter");
  let expected = [[node]];
  if (kind === "collection") {
    const isMember = (one) =>
      certainTypes(world, one).some(
        (type) =>
          type.lineage.includes(route) &&
          (type.class ? typesByClass(world, one).length > 0 : one.startsWith(type.base)),
      );
    const members = nodesOf(world).filter((one) => hasTriples(world, one) && isMember(one));
    expected = [[...members, ...nodes.filter((one) => typesByClass(world, one).length === 0)]];
  }
  if (kind === "related") {
    const types = possibleTypes(world, node).filter((type) => type.lineage.includes(route) && fieldNamed(type, key));
    expected = types.flatMap((type) => {
      const field = fieldNamed(type, key);
      // A filter looks at surplus values too.
      const held = statementsOf(world, node, type, field).flatMap((one) => claimedIn(world, type, field, one));
      const readings = isFiltered ? [held] : readingsOf(world, node, type, field).map(({ terms }) => terms);
      const targets = readings.map((terms) => masked(world, type, field, terms));
      return targets.map((terms) =>
        terms.map(({ iri }) => iri).filter((iri) => hasTriples(world, iri) || nodes.includes(iri)),
      );
    });
  }
  if (expected.some((all) => (isFiltered ? nodes.every((one) => all.includes(one)) : sameSet(nodes, all)))) return;
  const list = (iris) => `[${iris.map(printIri)}]`;
  throw new Violation(
    8,
    `a ${kind} read has the wrong resources`,
    `${list(nodes)}, not ${expected.map(list).join(" or ")}`,
  );
}

function checkDocument(world, read, answer) {
  if (read.kind === "linkage") {
    const { type, certain } = typeUnder(world, typeNamed(world, read.route), read.node);
    if (!certain) return undefined;
    const field = fieldNamed(type, read.key);
    return [{ node: read.node, type, field, readings: checkField(world, read.node, type, field, answer.data) }];
  }
  const data = [answer.data ?? []].flat();
  checkMembers(world, read, data);
  if (read.kind === "related" && answer.data?.id) {
    const type = typeNamed(world, answer.data.type);
    if (isDenied(world, "read", type, toIri(type, answer.data.id))) throw new Violation(9, "a denied to-one is shown");
  }
  const fieldsets = read.parameters.filter(({ kind }) => kind === "fields");
  return [...data, ...(answer.included ?? [])].flatMap((resource) => checkResource(world, resource, fieldsets));
}

/** Reads as JSON:API and as Turtle, and gives both answers. */
export async function checkRead(service, caller, read) {
  const world = { ...service.world, caller };
  const answer = await service.send(caller, read);
  const statuses = statusesFor(world, read);
  if (!statuses.includes(answer.status)) {
    throw new Violation(9, `a ${read.kind} read is a ${answer.status}`, `The rules allow ${statuses.join(", ")}.`);
  }
  if (answer.errors) checkErrors(world, read.line, answer);
  const fields = answer.errors ? undefined : checkDocument(world, read, answer);

  const turtle = await service.send(caller, { line: read.line, headers: { accept: "text/turtle" } });
  if (turtle.status !== answer.status) throw new Violation(9, "the status of a read depends on its format");
  const statements = answer.errors ? [] : statementsIn(new Parser().parse(turtle.text));
  if (fields) checkRdf(world, statements, fields);
  return { ...answer, statements };
}
