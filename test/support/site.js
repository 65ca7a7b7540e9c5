// The data and the service that the server's tests share.
import { createHandler } from "metatype-jsonapi/server";
import { blog } from "./blog.js";
import { turtle } from "./graphs.js";
import { callerOf } from "./http.js";
import { openers } from "./stores.js";

export const ROOT = "https://api.example/";
export const ATOMIC = { "content-type": 'application/vnd.api+json;ext="https://jsonapi.org/ext/atomic"' };

export const SITE = `
  <articles/1> a schema:Article; schema:headline "Hello"; schema:wordCount 90; :draft false; schema:datePublished "2020-03-01"^^xsd:date;
    schema:keywords "b", "a"; schema:author <people/ada>; :reviewer <people/eve>; schema:image (<images/2> <images/1>); :undeclared "kept".
  <articles/2> a schema:Article; schema:headline "Zoë's \\"world\\""; schema:wordCount 100; :draft true; schema:datePublished "2019-12-31"^^xsd:date;
    schema:author <organizations/w3c>; :reviewer <people/ada>; schema:image (<images/1>).
  <articles/3> a schema:Article; schema:wordCount 90; :reviewer <people/ghost>.
  <comments/5> a schema:Comment; schema:text "First"; schema:about <articles/1>; schema:author <people/eve>.
  <comments/6> a schema:Comment; schema:text "Second"; schema:about <articles/1>; schema:author [ a schema:Person; schema:name "Anon" ].
  <people/ada> a schema:Person; schema:name "Ada"; schema:knows <people/eve>.
  <people/eve> a :editors; schema:name "Eve"; :desk "Tech".
  <urn:x:bo> a schema:Person; schema:name "Bo".
  <organizations/w3c> a schema:Organization; schema:name "W3C".
  <images/1> a schema:ImageObject. <images/2> a schema:ImageObject; schema:contentUrl <urn:x:2>.`;

export const id = (type, id, members) => ({ type, id, ...members });

/** The resources of a document's data as `type/id`, with `_` for a blank node's label. */
export const names = (data) => [data ?? []].flat().map((each) => `${each.type}/${each.id.replace(/^_:.*/, "_")}`);

/** Serves some Turtle from a store, with writing on. */
export async function serveSite(t, { open = openers.n3, data = SITE, ...options } = {}) {
  const opened = await open(t, turtle(data));
  const handler = createHandler({
    metatypes: blog,
    store: opened.store,
    write: true,
    onError: (error) => t.log(error.cause ?? error),
    ...options,
  });
  return { ...opened, handler, call: callerOf(ROOT, handler) };
}
