// Law 9 for reads: all that a caller may learn from a graph, and a second graph that differs only in the rest.
import { isDenied, masked, possibleTypes, typesByBase, visibility } from "./access.js";
import { isComputed } from "./rules.js";
import { statementKey, termKey, unique } from "./terms.js";
import { hasTriples, nodesOf, typesByClass } from "./types.js";
import { claimedIn, contentsOf, readingsOf, statementsAt, statementsOf, targetType } from "./values.js";

const LANGUAGE_CHOICES = [[], ["de"], ["en"], ["fr", "de"]];

/** What a visible field gives away: its values, or only what its mask makes of them. */
function disclosedBy(world, node, type, field) {
  const held = statementsOf(world, node, type, field).flatMap((one) => claimedIn(world, type, field, one));
  if (field.undeclared) return { text: statementsAt(world, node, field).map(statementKey).sort().join(), terms: [] };
  if (!isComputed(world, type, field)) return { text: contentsOf(world, node, type, field), terms: held };
  const shown = LANGUAGE_CHOICES.flatMap((accepted) =>
    readingsOf({ ...world, caller: { ...world.caller, accepted } }, node, type, field).map(({ terms, list }) => {
      const keys = masked(world, type, field, terms).map(termKey);
      return list ? keys : keys.sort();
    }),
  );
  // The manual does not say which of several lists is shown, so no item in them counts as hidden.
  const lists = shown.length > LANGUAGE_CHOICES.length ? contentsOf(world, node, type, field) : "";
  return { text: JSON.stringify(shown) + lists, terms: masked(world, type, field, held) };
}

/** All that the caller may learn, as a text. It errs on the side of too much, so the rest is hidden for certain. */
export function knowledgeOf(world) {
  const facts = [];
  const visited = new Set();
  const classesOf = (node) => typesByClass(world, node).map(({ name }) => name);

  function visit(node, type) {
    const name = `${node} as ${type.name}`;
    if (visited.has(name) || isDenied(world, "read", type)) return;
    visited.add(name);
    facts.push(`${name}: ${classesOf(node)} ${hasTriples(world, node)}`);
    for (const field of type.fields) {
      const state = visibility(world, node, type, field);
      if (state === "hidden") continue;
      const { text, terms } = disclosedBy(world, node, type, field);
      facts.push(`${name}: ${field.key} ${state} ${text}`);
      if (state === "either") facts.push(`${name}: ${possibleTypes(world, node).map((one) => one.name)}`);
      for (const { iri } of field.to ? terms : []) {
        const target = targetType(world, type, field, iri);
        facts.push(`${name}: ${field.key} ${iri} ${target.name} ${classesOf(iri)}`);
        visit(iri, target);
      }
    }
  }

  for (const node of nodesOf(world).filter((one) => hasTriples(world, one))) {
    const declared = typesByClass(world, node);
    for (const type of declared.length > 0 ? declared : typesByBase(world, node)) visit(node, type);
  }
  return unique(facts).sort().join("\n");
}

/** The graph without each node, statement and list item that the caller cannot see, and with decoys in their place. */
export function withOtherSecrets(world, decoys) {
  const known = knowledgeOf(world);
  let { graph } = world;
  const attempt = (other) => {
    if (knowledgeOf({ ...world, graph: other }) === known) graph = other;
  };
  for (const node of unique(graph.map(({ s }) => s))) attempt(graph.filter(({ s }) => s !== node));
  for (const statement of graph) attempt(graph.filter((other) => other !== statement));
  for (const list of graph.filter(({ o }) => o.items?.length > 1)) {
    for (const item of list.o.items) {
      const shorter = { ...list, o: { items: list.o.items.filter((other) => other !== item) } };
      attempt(graph.map((statement) => (statement === list ? shorter : statement)));
    }
  }
  const present = world.graph.map(statementKey);
  for (const decoy of unique(decoys, statementKey)) {
    if (!present.includes(statementKey(decoy))) attempt([...graph, decoy]);
  }
  return graph;
}
