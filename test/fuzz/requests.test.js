import { deepStrictEqual, ok } from "node:assert";
import fc from "fast-check";
import { checkContentType, negotiate, parseQuery, toQueryString, validate } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { text } from "../support/arbitraries.js";
import { blog } from "../support/blog.js";
import { fuzz, mutated, mutatedText, surely } from "../support/fuzz.js";
import { turtle } from "../support/graphs.js";
import { callerOf, MEDIA_TYPE } from "../support/http.js";
import { ATOMIC, id, ROOT, SITE } from "../support/site.js";

const EXTENSION = "https://jsonapi.org/ext/atomic";
const site = turtle(SITE);

/** A fresh service. Its caller throws the cause of any 5xx, and on an answer that is not valid JSON:API. */
function service() {
  const dataset = new Store(site);
  const failures = [];
  const onError = (error) => failures.push(error.cause ?? error);
  const send = callerOf(ROOT, createHandler({ metatypes: blog, store: rdfjsStore(dataset), write: true, onError }));
  async function call(line, body, headers) {
    const answer = await surely(() => send(line, body, headers));
    if (answer.status >= 500) await surely(() => Promise.reject(failures[0]));
    if (answer.headers["content-type"] === MEDIA_TYPE) deepStrictEqual(validate(answer.text), []);
    return answer;
  }
  return { dataset, call };
}

const queries = mutatedText(
  fc.constantFrom(
    "include=author.friend,comments&fields[people]=name",
    "sort=-words,reviewer.name&page[size]=2&page[number]=2",
    "page[offset]=1&page[limit]=1",
    "filter[words][gte]=90&filter[published][lt]=2020-03-01",
    "filter[author]=ada&filter[id][in]=1,2",
    "filter[title][contains]=e&filter[keywords][in][]=a&filter[draft][exists]=true",
  ),
  [..."[]&=,.-+%9", "%00", "%ED%A0%80", "[__proto__]", "constructor", ".id", ".type", "[in]", "&sort=images", "e99"],
);

fuzz("a query string is refused, or means the same once it is written again", 500, queries, async (given) => {
  const query = parseQuery(blog, `?${given}`, { type: "articles" });
  deepStrictEqual(await surely(() => parseQuery(blog, `?${toQueryString(query)}`, { type: "articles" })), query);
});

const paths = fc.constantFrom("articles", "articles/1", "articles/1/comments", "articles/1/relationships/images");
const urls = fc.oneof(
  fc.tuple(paths, queries).map((parts) => parts.join("?")),
  mutatedText(paths, [..."/%.:~", "%2F", "%00", "%C3", "_:", "%3Ca:b%3E", "__proto__", "/relationships"]),
);

fuzz("no URL gives a 500", 150, urls, (url) => service().call(`GET ${ROOT}${url.replaceAll(" ", "%20")}`));

const mediaTypes = mutatedText(
  fc.constantFrom(
    MEDIA_TYPE,
    `${ATOMIC["content-type"]}; profile="urn:a urn:b"`,
    "text/turtle;q=0.9, application/*;q=0.1, */*",
    "application/ld+json, application/n-triples",
    "de-CH, en;q=0.5",
  ),
  [...';,="\\* /', ";q=", ";q=NaN", ";ext=", ";__proto__=1"],
);

fuzz("negotiate picks an offered type or refuses", 250, mediaTypes, (header) =>
  ok([MEDIA_TYPE, "text/turtle"].includes(negotiate(header, { types: ["text/turtle"] }).type)),
);

fuzz("checkContentType gives only supported extensions or refuses", 250, mediaTypes, (header) =>
  ok(checkContentType(header, { ext: [EXTENSION] }).ext.every((uri) => uri === EXTENSION)),
);

const headers = fc.dictionary(
  fc.constantFrom("accept", "content-type", "accept-language"),
  mediaTypes.map((value) => value.replace(/[^\t -\xFF]/g, "")),
  { minKeys: 1 },
);

fuzz("no header gives a 500", 50, fc.tuple(paths, headers), ([path, given]) =>
  service().call(`GET /${path}`, undefined, given),
);

const fields = {
  attributes: { title: "New", words: 3, published: "2020-03-01", keywords: ["a"] },
  relationships: {
    author: { data: id("people", "eve") },
    images: { data: [id("images", "1"), id("images", "2")] },
    comments: { data: [id("comments", "5")] },
  },
};
const operations = [
  { op: "add", href: "/people", data: { type: "people", lid: "n", attributes: { name: "N" } } },
  { op: "update", ref: { ...id("articles", "1"), relationship: "author" }, data: { type: "people", lid: "n" } },
  { op: "update", data: id("people", "ada", { attributes: { name: null } }) },
  { op: "remove", ref: id("comments", "5") },
];
const WORDS = `data included meta type id lid attributes relationships op ref href relationship add update remove
  articles people editors images comments author ada 1 urn:x:bo /articles/1 atomic:operations`.split(/\s+/);
const writes = [
  ["POST /articles", { data: { type: "articles", ...fields } }],
  ["POST /people", { data: id("editors", "new", { attributes: { desk: "Art" } }) }],
  ["PATCH /articles/1", { data: id("articles", "1", fields) }],
  ["PATCH /articles/1/relationships/author", { data: id("people", "eve") }],
  ["POST /articles/2/relationships/images", fields.relationships.images],
  ["DELETE /articles/1/relationships/comments", fields.relationships.comments],
  ["POST /operations", { "atomic:operations": operations }, ATOMIC],
];

for (const [line, seed, given] of writes) {
  const bodies = mutated(fc.constant(seed), WORDS).map((body) => JSON.stringify(body));
  fuzz(`no body of ${line} gives a 500, and a refused one changes nothing`, 30, bodies, async (body) => {
    const { dataset, call } = service();
    const { status } = await call(line, body, given);
    if (status >= 400) ok(dataset.size === site.length && site.every((quad) => dataset.has(quad)));
    else deepStrictEqual((await call("GET /articles?include=author,images,comments")).status, 200);
  });
}

fuzz("any text survives links and headers as that same text", 30, text, async (given) => {
  const { call } = service();
  const name = `x${given}`;
  const { headers, data } = await call("POST /people", { data: { id: name, attributes: { name } } });
  for (const url of [headers.location, data.links.self]) {
    const found = (await call(`GET ${url}`)).data;
    deepStrictEqual([found.id, found.attributes.name], [name, name]);
  }
  const page = await call(`GET /people?${toQueryString({ filter: { name } })}`, undefined, { accept: "text/turtle" });
  ok((await surely(() => parseRdf(page.text))).quads.some(({ object }) => object.value === name));
  const [, first] = /<([^>]*)>; rel="first"/.exec(page.headers.link);
  deepStrictEqual((await call(`GET ${first}`)).data, [(await call(`GET ${data.links.self}`)).data]);
});
