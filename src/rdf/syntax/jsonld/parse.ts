// JSON-LD, as far as its expanded form, through the `jsonld` package.
import jsonld from "jsonld";
import { fail, JsonApiError } from "../../../jsonapi/error.ts";
import { isObject, type Members, show } from "../../../jsonapi/json.ts";
import { exceeded } from "../../../jsonapi/limits.ts";
import { addWarning } from "../../../jsonapi/report.ts";
import { parseJson } from "../../../jsonapi/text/parse.ts";
import { freshNodes } from "../../terms.ts";
import { messageOf, type Parsing } from "../syntax.ts";
import { estimateQuads, prepare } from "./guard.ts";
import { createIriMask } from "./mask.ts";
import { createNests, foldNests, markNests, type Nests } from "./nests.ts";
import { readExpanded } from "./quads.ts";

/** Gives the JSON of a remote context. */
export type ContextLoader = (url: string) => Promise<unknown>;

/** The events of `jsonld` for what `readExpanded` warns of itself. */
const WARNED_LATER = /^(?:relative @|reserved @id|invalid @language)/;

/** Parses JSON-LD. A remote context is fetched only through the caller's loader. */
export async function parseJsonLd(
  parsing: Parsing,
  text: string,
  loadContext: ContextLoader | undefined,
): Promise<void> {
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
