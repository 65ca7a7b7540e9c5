// Chooses where a selection starts. Not every engine keeps statistics, so it is asked which way is the narrowest.
import { XSD } from "../../../rdf/terms.ts";
import type { Bounds, Condition, Selection } from "../../contract.ts";
import { leavesOf, testsIn } from "../../selections.ts";
import { type Endpoint, solutions } from "../protocol/endpoint.ts";
import { iri, type Scope, union } from "../syntax.ts";
import { asksForIntegers } from "./anchors.ts";
import { type Start, startsOf } from "./select.ts";

/** Each way to start is counted up to here. */
const MANY = 1000;

/** Only so many ways are counted. */
const MAX_STARTS = 8;

/** The narrowest way to start, or nothing if the selection names no term. */
export async function chooseStart(
  endpoint: Endpoint,
  selection: Selection,
  scope: Scope,
  bounds: Bounds,
): Promise<Start | undefined> {
  const conditions = testsIn(selection).flatMap((test) => leavesOf(test).filter((leaf) => "path" in leaf));
  const byInteger = conditions.find(asksForIntegers);
  if (byInteger) endpoint.findsIntegersByValue ??= await findsByValue(endpoint, byInteger, bounds);

  const starts = startsOf(selection, endpoint, scope).slice(-MAX_STARTS);
  const byId = starts.find(({ test }) => test && "path" in test && test.path.length === 0);
  if (byId || starts.length <= 1) return byId ?? starts[0];
  const counts = starts.map(
    ({ pattern }, at) =>
      `SELECT ("${at}" AS ?at) (COUNT(*) AS ?count) WHERE { { SELECT ?s WHERE { ${pattern} } LIMIT ${MANY} } }`,
  );
  const query = `SELECT ?at ${endpoint.from} WHERE { { ${union(counts)} } } ORDER BY ?count ?at LIMIT 1`;
  return starts[Number((await solutions(endpoint, query, bounds)).rows[0]?.at?.value)] ?? starts[0];
}

/**
 * True if the engine's index takes `"+05"` for 5. If not, a look-up would miss numbers that are spelled otherwise.
 * It is tried on a stored integer, so there is no answer as long as the predicate has none.
 */
async function findsByValue(endpoint: Endpoint, { path }: Condition, bounds: Bounds): Promise<boolean | undefined> {
  const [hop] = path.at(-1) ?? [];
  if (!hop) return undefined;
  const ask = async (pattern: string): Promise<string | undefined> =>
    (await solutions(endpoint, `SELECT ?n ${endpoint.from} WHERE { ${pattern} } LIMIT 1`, bounds)).rows[0]?.n?.value;
  const predicate = iri(hop.predicate);
  const isPlain = `DATATYPE(?n) = <${XSD}integer> && REGEX(STR(?n), "^[0-9]{1,9}$")`;
  const digits = await ask(`{ SELECT ?n WHERE { ?s ${predicate} ?n } LIMIT 100 } FILTER(${isPlain})`);
  if (digits === undefined) return undefined;
  return (await ask(`?n ${predicate} "+0000${Number(digits)}"^^<${XSD}integer>`)) !== undefined;
}
