// Fits an upsert to the ids that its store has, for the types with an `idPredicate`.
import { toIri } from "../metatype/ids.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import { storedId } from "../rdf/mapping/stored-ids.ts";
import { idOf, isNode, nodeOf } from "../rdf/terms.ts";
import { findIds, keyOfId } from "../repository/find-ids.ts";
import type { FieldOperation, Statement } from "../repository/operations.ts";
import type { Transaction } from "../repository/transaction.ts";

function statesId(statement: Statement): statement is FieldOperation {
  return statement.kind !== "create" && statement.property === statement.type.idProperty;
}

/**
 * A record whose IRI was only made from its id goes to the node that has that id. An id that was only made from an IRI
 * is left out if the node has one.
 */
export async function withStoredNodes(
  schema: Schema,

  transaction: Transaction,
  statements: readonly Statement[],
  signal: AbortSignal | undefined,
): Promise<readonly Statement[]> {
  if (!schema.hasStoredIds) return statements;
  const ids = statements.filter(statesId).map((statement) => ({ ...statement, id: statement.values[0]?.value ?? "" }));
  const { named, guessed } = await transaction.read(({ graph }) => {
    const named = new Set(
      ids.filter(({ node, type }) => storedId(graph, node, type) !== undefined).map(({ node }) => node),
    );
    return { named, guessed: ids.filter(({ node, type, id }) => !named.has(node) && node === toIri(type.base, id)) };
  });
  const { nodes: found } = await findIds(schema, transaction.store, guessed, { signal });
  const moves = new Map(guessed.map((each) => [each.node, found.get(keyOfId(each)) ?? each.node]));
  const moved = (node: string): string => moves.get(node) ?? node;
  return statements.flatMap((statement): Statement[] => {
    const node = moved(statement.node);
    if (statement.kind === "create") return [{ ...statement, node }];
    if (statesId(statement) && statement.kind === "add" && named.has(node)) return [];
    const values = statement.values.map((value) =>
      isNode(value) && moves.has(idOf(value)) ? nodeOf(moved(idOf(value))) : value,
    );
    return [{ ...statement, node, values }];
  });
}
