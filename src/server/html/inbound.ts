// The resources that link to one, found by the filter that a caller of the API would use.

import type { ResourceObject } from "../../jsonapi/document.ts";
import { listOf } from "../../jsonapi/json.ts";
import { isBlank } from "../../metatype/ids.ts";
import type { Relationship, Type } from "../../metatype/model.ts";
import { collectionUrl } from "../../metatype/route.ts";
import { reversed } from "../../rdf/binding/binding.ts";
import { edgesOf } from "../../rdf/binding/index.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { fieldsOn } from "../../rdf/mapping/schema.ts";
import type { Edge } from "../../rdf/terms.ts";
import { nodeOf } from "../../rdf/terms.ts";
import { documentOf } from "../http/respond.ts";
import { canCompare } from "../policy/queries.ts";
import type { Exchange } from "../service.ts";
import { labelFieldNames } from "./labels.ts";
import { readCollection, readEach } from "./read-again.ts";
import { withParameters } from "./urls.ts";

/** How many resources are shown for each relationship. */
const MAX_SHOWN = 10;

/** A relationship of some type, by which its resources may link to another. */
interface Way {
  readonly type: Type;
  readonly relationship: Relationship;
}

/** The first resources that link by one relationship. `url` is the table of them all. */
export interface InboundLinks extends Way {
  readonly resources: readonly ResourceObject[];
  readonly total: number;
  readonly url: string;
}

/** The relationships that lead to a type. One that the type shows from its own side is left out, as is an inherited one. */
function waysTo({ model, schema }: Exchange, target: Type): Way[] {
  const isMirrored = (type: Type, relationship: Relationship): boolean =>
    fieldsOn(schema, target, reversed(edgesOf(relationship))).some(
      (own) => own.kind === "relationship" && own.targets.candidates.has(type.name),
    );
  const leadsThere = (relationship: Relationship | undefined): boolean =>
    relationship?.targets.candidates.has(target.name) === true;
  return [...model.types.values()].flatMap((type) =>
    type.relationships
      .filter((each) => leadsThere(each) && !leadsThere(type.lineage[1]?.relationshipByName.get(each.name)))
      .filter((each) => !isMirrored(type, each))
      .map((relationship) => ({ type, relationship })),
  );
}

/** Most ways have no triple that leads to a node. A store that can tell so at once is spared a query for each. */
async function waysInUse(exchange: Exchange, ways: readonly Way[], node: string): Promise<readonly Way[]> {
  const { exceeds, namesBlankNodes } = await exchange.openStore();
  if (isBlank(node) && !namesBlankNodes) return [];
  const edgesTo = ({ relationship }: Way): Edge[] => reversed(edgesOf(relationship));
  const asked = ways.flatMap((way) => edgesTo(way).flatMap((edge) => (edge.list ? [] : { way, edge })));
  const questions = asked.map(({ edge }) => ({ node: nodeOf(node), edge }));
  const isUsed = questions.length > 0 ? await exceeds(questions, 0) : [];
  const used = new Set(asked.filter((_, index) => isUsed[index] !== false).map(({ way }) => way));
  return ways.filter((way) => used.has(way) || edgesTo(way).some(({ list }) => list));
}

/** Reads what links to a resource, as far as the caller may see it. `id` is its id in the document. */
export async function readInbound(exchange: Exchange, target: TypedNode, id: string): Promise<InboundLinks[]> {
  const allowed = waysTo(exchange, target.type).filter(({ type, relationship }) =>
    canCompare(exchange, type.context, relationship.name),
  );
  const found = await readEach(
    await waysInUse(exchange, allowed, target.node),
    async (way): Promise<InboundLinks[]> => {
      const { type, relationship } = way;
      const filter = { [`filter[${relationship.name}][eq]`]: id };
      const fields = Array.from(type.context.candidates.values(), (each) => [
        `fields[${each.name}]`,
        String(labelFieldNames(each)),
      ]);
      const size = String(Math.min(MAX_SHOWN, exchange.limits.maxPageSize));
      const result = await readCollection(exchange, type, {
        ...filter,
        ...Object.fromEntries(fields),
        "page[size]": size,
      });
      const total = result?.paging?.total;
      if (!result || !total) return [];
      const resources = listOf<ResourceObject>((await documentOf(exchange, result)).document.data);
      return [{ ...way, resources, total, url: withParameters(collectionUrl(exchange.baseUrl, type), filter) }];
    },
  );
  return found.flat();
}
