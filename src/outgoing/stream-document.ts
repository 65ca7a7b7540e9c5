import { fail } from "../jsonapi/error.ts";
import { hasMember, show } from "../jsonapi/json.ts";
import { stringify } from "../jsonapi/text/stringify.ts";
import { checkChoice } from "../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import { MapIndex } from "../metatype/identity.ts";
import { typesIn } from "../metatype/paths.ts";
import type { AnyFields } from "../metatype/static/names.ts";
import type { Shapes } from "../metatype/static/records.ts";
import type { LooseOptions, ToDocumentOptions } from "./to-document.ts";
import { addIncluded, complete, drain, resourceOf, schedulePrimary, settleLinkage } from "./write-document.ts";
import { createWriter, type Entry } from "./writer.ts";

/** How many resources make one chunk of text. */
const CHUNK = 250;

/**
 * Writes a collection as JSON text, chunk by chunk, and lets other work run in between. Only the
 * included resources are held until the end, so the records themselves must be distinct. Functions
 * in `links` and `meta` run last, and get the number of records.
 *
 * @example
 * ```ts
 * let text = "";
 * for await (const chunk of streamDocument(metatypes, [{ id: 1 }, { id: 2 }], { type: "people" })) text += chunk;
 * console.log(text); // → {"data":[{"type":"people","id":"1"},{"type":"people","id":"2"}]}
 * ```
 */
export function streamDocument<
  S extends Shapes,
  Name extends keyof S = keyof S,
  Include extends string = string,
  const Fields = AnyFields,
>(
  metatypes: Metatypes<S>,
  records: Iterable<NoInfer<S[Name]["input"]>> | AsyncIterable<NoInfer<S[Name]["input"]>>,
  options?: ToDocumentOptions<NoInfer<S>, Name, number, Include, Fields>,
): AsyncGenerator<string, void>;
export async function* streamDocument(
  metatypes: Metatypes,
  records: Iterable<object> | AsyncIterable<object>,
  options: LooseOptions = {},
): AsyncGenerator<string, void> {
  if (![Symbol.iterator, Symbol.asyncIterator].some((key) => hasMember(records, key))) {
    fail("invalid-value", `Expected an iterable of records, not ${show(records)}.`, "/data");
  }
  checkChoice("as", options.as, ["response"]);
  const model = modelOf(metatypes);
  const byId = new MapIndex<Entry>();
  const writer = createWriter(model, options, byId);
  writer.listed = true;
  // Primary data may not repeat in `included`. Ids are remembered only for types that a relationship can reach.
  const targets =
    options.include?.length === 0
      ? []
      : [...model.types.values()].flatMap((type) => type.relationships.map((each) => each.targets));
  const reachable = new Set(typesIn(targets).map(({ name }) => name));
  const sent = new Set<string>();
  const keyOf = ({ type, resource }: Entry): string => `${type.name} ${resource.id ?? resource.lid}`;

  let count = 0;
  let opening = '{"data":[';
  let resources: object[] = [];
  let lastPause = Date.now();
  for await (const record of records) {
    writer.roots = [record];
    writer.seen = undefined;
    const entry = schedulePrimary(writer, record, count++);
    drain(writer);
    if (!entry) continue;
    if (reachable.has(entry.type.name)) sent.add(keyOf(entry));
    if (entry.primary) {
      byId.maps[entry.family]?.delete(entry.key ?? "");
      writer.byLid.maps[entry.family]?.delete(entry.resource.lid ?? "");
    }
    resources.push(resourceOf(writer, entry));
    settleLinkage(writer);
    if (resources.length < CHUNK) continue;
    yield opening + stringify(resources).slice(1, -1);
    opening = ",";
    resources = [];
    if (Date.now() - lastPause < 10) continue;
    await new Promise((resume) => setTimeout(resume));
    lastPause = Date.now();
  }
  const included = addIncluded(
    writer,
    {},
    writer.included.filter((entry) => !sent.has(keyOf(entry))),
  );
  const rest = stringify(complete(writer, { ...included, links: undefined }, options, count)).slice(1);
  const last = resources.length > 0 || count === 0 ? opening + stringify(resources).slice(1, -1) : "";
  yield `${last}]${rest === "}" ? "" : ","}${rest}`;
}
