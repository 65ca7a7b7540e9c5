import { defineMetatypes, fromDocument, stringify, toDocument } from "metatype-jsonapi";
import { inferFromDocuments, inferFromQuads } from "metatype-jsonapi/describe";
import { fromQuads, parseRdf, toQuads, writeRdf } from "metatype-jsonapi/rdf";

/** A description as a file would hold it. */
const saved = (description) => defineMetatypes(JSON.parse(JSON.stringify(description)));

/** JSON:API to RDF text and back, under inferred metatypes. */
export async function throughRdf(input, format = "turtle", options = {}) {
  const metatypes = saved(inferFromDocuments([input], options));
  const read = fromDocument(metatypes, input);
  const text = await writeRdf(toQuads(metatypes, [read.data ?? [], read.included].flat()), {
    format,
    prefixes: metatypes.description.prefixes,
  });
  const { data, warnings } = fromQuads(metatypes, (await parseRdf(text, { format })).quads);
  return { document: toDocument(metatypes, data), warnings: [...read.warnings, ...warnings] };
}

/** RDF to JSON:API text and back, under inferred metatypes. */
export function throughJsonApi(quads, prefixes, options = {}) {
  const metatypes = saved(inferFromQuads(quads, { prefixes, ...options }));
  const { data, warnings } = fromQuads(metatypes, quads);
  const document = JSON.parse(stringify(toDocument(metatypes, data)));
  const read = fromDocument(metatypes, stringify(toDocument(metatypes, data)), { strict: true });
  return { document, quads: toQuads(metatypes, read.data), warnings: [...warnings, ...read.warnings] };
}
