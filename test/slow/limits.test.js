// What the command fetches for an input that points elsewhere.
import test from "ava";
import { convert, refused, xml } from "../support/limits.js";
import { mock } from "../support/mock.js";

test.serial("a context is fetched with --fetch-contexts, and from no place in a document without it", async (t) => {
  const { origin, requests } = await mock(t, { "/c": { "@context": { p: "urn:p" } } });
  const url = `${origin}/c`;
  for (const context of [url, [{}, url], { "@import": url }, { p: { "@id": "urn:p", "@context": url } }]) {
    refused(t, await convert(t, "a.jsonld", { "@context": context, p: 1 }), /is remote/);
  }
  t.deepEqual(requests, []);
  const { stdout } = await convert(t, "a.jsonld", { "@context": url, "@id": "urn:a", p: "x" }, ["--fetch-contexts"]);
  t.deepEqual([stdout, requests.length], ['<urn:a> <urn:p> "x" .\n', 1]);
});

test.serial("a fetched context that names itself is an error", async (t) => {
  const { origin } = await mock(t, { "/c": { "@context": "c" } });
  refused(t, await convert(t, "a.jsonld", { "@context": `${origin}/c` }, ["--fetch-contexts"]), /Cyclical/);
});

test.serial("RDF/XML fetches no entity and no DTD, and reads no file", async (t) => {
  const { origin, requests } = await mock(t, {});
  for (const doctype of [
    `<!DOCTYPE r [<!ENTITY e SYSTEM "${origin}/e">]>`,
    `<!DOCTYPE r [<!ENTITY % d SYSTEM "${origin}/d"> %d;]>`,
    `<!DOCTYPE r SYSTEM "${origin}/d">`,
    '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>',
  ]) {
    const result = await convert(t, "a.rdf", xml("<T><p>&e;</p></T>", doctype), [], { "other.txt": "text" });
    refused(t, result, /undefined entity/);
  }
  t.deepEqual(requests, []);
});
