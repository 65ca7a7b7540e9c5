// Reads the labels of the resources that a page links to, in one read of the store.
import type { ResourceIdentifier, ResourceObject } from "../../jsonapi/document.ts";
import { listOf } from "../../jsonapi/json.ts";
import { createContext } from "../../metatype/context.ts";
import { isBlank } from "../../metatype/ids.ts";
import type { Type } from "../../metatype/model.ts";
import { fieldsetsOf } from "../../metatype/paths.ts";
import { ownType } from "../../rdf/mapping/node-type.ts";
import type { View } from "../../rdf/mapping/read-graph.ts";
import { nodeOf } from "../../rdf/terms.ts";
import { documentOf } from "../http/respond.ts";
import { nodeWithId } from "../ids.ts";
import { wouldAllow } from "../policy/permissions.ts";
import { openTransaction } from "../policy/scope.ts";
import type { RequestQuery } from "../read/query.ts";
import { loadTargets } from "../read/reads.ts";
import { loadFor } from "../read/result.ts";
import type { Exchange } from "../service.ts";
import { type Labels, labelFieldNames, labelFieldsOf, labelKey, labelOf } from "./labels.ts";

/** The labels of some resources that are at hand, and of some targets that are not. */
export async function readLabels(
  exchange: Exchange,
  atHand: readonly ResourceObject[],
  targets: readonly ResourceIdentifier[],
): Promise<Labels> {
  const linksBlankNodes = (await exchange.openStore()).namesBlankNodes;
  const texts = new Map<string, string>();
  const note = (resource: ResourceObject): void => {
    const label = labelOf(exchange, resource);
    if (label) texts.set(labelKey(resource), label.text);
  };
  atHand.forEach(note);
  const wanted = new Map<string, View>();
  for (const target of targets) {
    const { id = "" } = target;
    const type = exchange.model.types.get(target.type);
    if (type && labelFieldsOf(type).length > 0 && !texts.has(labelKey(target)) && (linksBlankNodes || !isBlank(id)))
      wanted.set(labelKey(target), { type, node: nodeWithId(exchange, type, id) });
  }
  if (wanted.size > 0) (await readLabelFields(exchange, [...wanted.values()])).forEach(note);
  return { texts, linksBlankNodes };
}

/** The query for nothing but the labels of some types. */
function labelQuery({ model }: Exchange, types: readonly Type[]): RequestQuery {
  const fields = Object.fromEntries(types.map((type) => [type.name, labelFieldNames(type)]));
  const page = { offset: 0, limit: 0 };
  return { fields, fieldsets: fieldsetsOf(model, fields), tree: new Map(), sort: [], filter: {}, custom: {}, page };
}

/** A label is shown only to a caller who may read both its resource and the collections that it is in. */
async function mayRead(exchange: Exchange, { type, node }: View): Promise<boolean> {
  for (const each of exchange.options.authorize ? type.lineage : [])
    if (!(await wouldAllow(exchange, "read", each)) || !(await wouldAllow(exchange, "read", each, node))) return false;
  return true;
}

async function readLabelFields(exchange: Exchange, wanted: readonly View[]): Promise<readonly ResourceObject[]> {
  const context = createContext(exchange.model.types, [...new Set(wanted.map(({ type }) => type))]);
  const query = labelQuery(exchange, [...context.candidates.values()]);
  const nodes = wanted.map(({ node }) => nodeOf(node));
  const graphReader = await loadTargets(exchange, nodes, loadFor(exchange, { query }, context));
  const transaction = await openTransaction(exchange);
  // A hook may have put any identifier into linkage, so each must prove to be a resource that the caller can see.
  const existing = await transaction.read(({ conceals }) =>
    wanted.filter(
      ({ node, type }) =>
        ownType(graphReader, node, type.context) === type && !conceals?.(node, type, graphReader.graph),
    ),
  );
  const views: View[] = [];
  for (const view of existing) if (await mayRead(exchange, view)) views.push(view);
  const paging = { links: {}, total: views.length };
  const { document } = await documentOf(exchange, { query, views, graphReader, transaction, paging });
  return listOf<ResourceObject>(document.data);
}
