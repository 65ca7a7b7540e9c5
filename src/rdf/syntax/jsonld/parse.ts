// JSON-LD, as far as its expanded form, through the `jsonld` package. A document whose contexts would blow it up is refused first.
import jsonld from "jsonld";
import { fail, JsonApiError } from "../../../jsonapi/error.ts";
import { isObject, listOf, type Members, own, show } from "../../../jsonapi/json.ts";
import { exceeded } from "../../../jsonapi/limits.ts";
import { addWarning } from "../../../jsonapi/report.ts";
import { ExactNumber } from "../../../jsonapi/text/exact-number.ts";
import { parseJson } from "../../../jsonapi/text/parse.ts";
import { isIri } from "../../../metatype/ids.ts";
import { freshNodes } from "../../terms.ts";
import { messageOf, type Parsing, type PieceParser, spend } from "../syntax.ts";
import { createIriMask } from "./mask.ts";
import { createNests, foldNests, markNests, type Nests } from "./nests.ts";
import { readExpanded } from "./quads.ts";

/** Gives the JSON of a remote context. */
export type ContextLoader = (url: string) => Promise<unknown>;

/** The events of `jsonld` for what `readExpanded` warns of itself. */
const WARNED_LATER = /^(?:relative @|reserved @id|invalid @language)/;

/** Starts to parse JSON-LD, which is held until it ends. A remote context is fetched only through the caller's loader. */
export function startJsonLd(parsing: Parsing, loadContext: ContextLoader | undefined): PieceParser {
  const pieces: string[] = [];
  return {
    write: (text) => pieces.push(text),
    end: () => parseJsonLd(parsing, pieces.splice(0).join(""), loadContext),
  };
}

async function parseJsonLd(parsing: Parsing, text: string, loadContext: ContextLoader | undefined): Promise<void> {
  const document = parseJson(text, parsing.limits);
  if (!isObject(document) && !Array.isArray(document))
    fail("invalid-rdf", `JSON-LD is an object or an array, not ${show(document)}.`, "");
  if (estimateQuads(document) > parsing.limits.quads) exceeded(parsing.limits, "quads");
  // Expansion would turn an exact number into a plain string, so it passes as a marked one.
  const numberMark = `${freshNodes()().value}:`;
  const nests = createNests();
  const expanded = await expand(parsing, prepare({ parsing, numberMark, nests }, document, 0), nests, loadContext);
  readExpanded(parsing, foldNests(nests, expanded, document, parsing.report), numberMark);
}

async function expand(
  parsing: Parsing,
  document: unknown,
  nests: Nests,
  loadContext: ContextLoader | undefined,
): Promise<Members[]> {
  let failure: JsonApiError | undefined;
  const mask = createIriMask();
  // jsonld copies a document that it is handed, and its copy loses any key `__proto__`. One that it loads stays whole.
  const ownUrl = `urn:${freshNodes()().value}`;
  const options = {
    base: mask.hide(parsing.base),
    async documentLoader(url: string): Promise<object> {
      if (url === ownUrl) return { document: mask.hide(document) };
      try {
        const context = await loadRemote(parsing, String(mask.restore(url)), loadContext);
        return { documentUrl: url, document: { "@context": mask.hide(markNests(nests, context)) } };
      } catch (error) {
        // jsonld replaces the error with one of its own, which does not say the cause.
        if (error instanceof JsonApiError) failure = error;
        throw error;
      }
    },
    eventHandler({ event }: { event: { level: string; code: string; message: string; details?: Members } }): void {
      if (event.level !== "warning" || WARNED_LATER.test(event.code)) return;
      const name = mask.restore(event.details?.property ?? event.details?.term);
      addWarning(
        parsing.report,
        "not-carried",
        `JSON-LD${typeof name === "string" ? `, at ${show(name)}` : ""}: ${event.message}`,
      );
    },
  };
  try {
    // The typings of jsonld describe an older version, with no events.
    return mask.restore(await jsonld.expand(ownUrl as never, options as never)) as never;
  } catch (error) {
    if (failure) throw failure;
    return fail("invalid-rdf", `The text is not valid JSON-LD: ${mask.restore(messageOf(error))}`, "");
  }
}

/** The `@context` of the document that the caller's loader gives. */
async function loadRemote(parsing: Parsing, url: string, loadContext: ContextLoader | undefined): Promise<unknown> {
  const refuse = (reason: string): never => fail("invalid-rdf", `The context <${url}> ${reason}`, "/@context");
  if (!loadContext) return refuse('is remote, and none is fetched unless you give the option "loadContext".');
  let document: unknown;
  try {
    document = parseJson(await loadContext(url), parsing.limits);
  } catch (error) {
    if (error instanceof JsonApiError) throw error;
    refuse(`did not load: ${messageOf(error)}`);
  }
  if (!isObject(document)) return refuse(`did not load: expected a JSON object, and got ${show(document)}.`);
  if ("@context" in document) return document["@context"];
  // jsonld would take any such object for an empty context, and drop every term.
  return Object.keys(document).length === 0 ? {} : refuse('did not load: its JSON has no "@context" member.');
}

/** An IRI of ordinary length is not charged here, but when it is met in a quad. */
const ORDINARY = 500;

interface Preparation {
  readonly parsing: Parsing;
  readonly numberMark: string;
  readonly nests: Nests;
}

/**
 * Copies the document with exact numbers and nests marked, and charges each key and string for the longest IRI
 * that the contexts around it could make of it. So a context that would blow up is refused unexpanded.
 */
function prepare(preparation: Preparation, value: unknown, inherited: number): unknown {
  const { parsing, numberMark, nests } = preparation;
  if (value instanceof ExactNumber) return numberMark + value.digits;
  if (typeof value === "string") spend(parsing, Math.max(inherited - ORDINARY, 0));
  if (Array.isArray(value)) return value.map((item) => prepare(preparation, item, inherited));
  if (!isObject(value)) return value;
  const longest = value["@context"] === undefined ? inherited : inherited + longestIri(parsing, value["@context"]);
  spend(parsing, Math.max(longest - ORDINARY, 0) * Object.keys(value).length);
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key,
      key === "@context" ? markNests(nests, member) : prepare(preparation, member, longest),
    ]),
  );
}

/**
 * About how many quads a value will give, known before expansion takes the memory for them: one for
 * each innermost value, be it an item of an array or under a key that is not a keyword.
 */
function estimateQuads(value: unknown): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + Math.max(estimateQuads(item), 1), 0);
  if (!isObject(value) || "@value" in value) return 0;
  let sum = 0;
  for (const key in value)
    if (key !== "@context") sum += Math.max(estimateQuads(value[key]), key.startsWith("@") ? 0 : 1);
  return sum;
}

/** The length of the longest IRI that a context defines, following each prefix to its own definition. Notes its prefixes. */
function longestIri(parsing: Parsing, context: unknown): number {
  let total = 0;
  for (const definitions of listOf(context).filter(isObject)) {
    const lengths = new Map<string, number>();
    const lengthOf = (term: string, depth: number): number => {
      const definition = own(definitions, term);
      const iri = isObject(definition) ? (definition["@id"] ?? definition["@reverse"]) : definition;
      if (typeof iri !== "string" || lengths.has(term)) return lengths.get(term) ?? 0;
      if (depth > parsing.limits.depth) exceeded(parsing.limits, "depth");
      lengths.set(term, iri.length);
      lengths.set(term, iri.length + lengthOf(iri.split(":", 1)[0] ?? "", depth + 1));
      return lengths.get(term) ?? 0;
    };
    let longest = 0;
    for (const [term, definition] of Object.entries(definitions)) {
      const length = lengthOf(term, 0) + (isObject(definition) ? longestIri(parsing, definition["@context"]) : 0);
      spend(parsing, length);
      longest = Math.max(longest, length);
      if (typeof definition === "string" && /[/#]$/.test(definition) && !term.startsWith("@") && isIri(definition))
        parsing.prefixes.set(term, definition);
    }
    total += longest;
  }
  return total;
}
