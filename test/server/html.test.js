// The pages, as text. test/slow/pages.test.js uses them in a browser.
import test from "ava";
import fc from "fast-check";
import { defineMetatypes, JsonApiError } from "metatype-jsonapi";
import { runs } from "../support/arbitraries.js";
import { description, things } from "../support/blog.js";
import { folder, serve } from "../support/command.js";
import { callerOf } from "../support/http.js";
import { ROOT, SITE, serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";

const BROWSER = { accept: "text/html,application/xhtml+xml,application/xml;q=0.9,image/webp,*/*;q=0.8" };

async function browse(t, options) {
  const site = await serveSite(t, { html: true, ...options });
  return { ...site, open: (path, headers) => site.call(`GET ${path}`, undefined, { ...BROWSER, ...headers }) };
}

const unescaped = (text) => text.replaceAll("&#39;", "'").replaceAll("&quot;", '"').replaceAll("&amp;", "&");
const linksIn = ({ text }) =>
  Array.from(text.matchAll(/<a [^>]*href="([^"]*)"[^>]*>(.*?)<\/a>/g), ([, href, inner]) => ({
    href: unescaped(href),
    text: unescaped(inner.replace(/<[^>]*>/g, "")),
  }));
const labelsOf = (page, path) => linksIn(page).flatMap(({ href, text }) => (href === ROOT + path ? text : []));

/** Follows every link within the service, as far as it has no query, and gives the pages. */
async function crawl(open, ...more) {
  const pages = new Map();
  const queue = new Set([ROOT, ...more.map((path) => ROOT + path)]);
  for (const url of queue) {
    pages.set(url, await open(url));
    for (const { href } of linksIn(pages.get(url))) if (href.startsWith(ROOT) && !href.includes("?")) queue.add(href);
  }
  return [...pages.values()];
}

test("only a request that prefers HTML gets a page, and only with the option", async (t) => {
  const { call, open } = await browse(t);
  t.is((await open("/articles")).headers["content-type"], "text/html;charset=utf-8");
  const plain = await serveSite(t);
  for (const accept of ["*/*", "text/*", "text/html;q=0.5,*/*", "text/html,application/json", "text/turtle"]) {
    const [ours, before] = await Promise.all(
      [call, plain.call].map((ask) => ask("GET /articles", undefined, { accept })),
    );
    t.deepEqual(ours, before, accept);
  }
  t.truthy((await plain.call("GET /articles", undefined, BROWSER)).data);
  t.is((await plain.call("GET /articles?showAs=turtle")).status, 400);
  t.truthy((await open("/openapi.json")).openapi);
  t.truthy((await call("DELETE /articles/none", undefined, BROWSER)).errors);
});

test("serve gives pages to a navigation, and JSON:API to a program that names text/html", async (t) => {
  const cwd = folder(t, { "a.ttl": "<urn:x:a> a <urn:x:Thing>." });
  const call = callerOf((await serve(t, ["a.ttl"], cwd)).url);
  const typeFor = async (headers) =>
    (await call("GET /", undefined, { ...BROWSER, ...headers })).headers["content-type"];
  t.regex(await typeFor({ "sec-fetch-dest": "document" }), /^text\/html/);
  t.regex(await typeFor({ "upgrade-insecure-requests": "1" }), /^text\/html/);
  t.regex(await typeFor({ "sec-fetch-dest": "empty" }), /json/);
  t.regex(await typeFor({ accept: "text/html, image/gif, image/jpeg, */*; q=.2" }), /json/);
});

for (const engine of ["n3", "Oxigraph over SPARQL"]) {
  test(`${engine}: every link leads to a page, and links show labels in both directions`, async (t) => {
    const { open } = await browse(t, { open: openers[engine] });
    const pages = await crawl(open, "articles/1/comments", "articles/1/relationships/comments", "articles/3/author");
    t.true(pages.length > 15);
    for (const { status, text } of pages) t.is(status, 200, text.slice(-400));
    t.regex((await open("/")).text, /people<\/a><\/th>\s*<td class="count">4</);
    t.deepEqual(labelsOf(await open("/articles/1"), "people/ada"), ["Ada"]);
    t.deepEqual(labelsOf(await open("/people/ada"), "articles/2"), ['Zoë\'s "world"']);
    t.deepEqual(labelsOf(await open("/articles"), "organizations/w3c"), ["W3C"]);
  });
}

test("a page links to the same view in each format", async (t) => {
  const { open, call } = await browse(t);
  const path = "/articles?sort=-id&page[size]=1";
  const page = await open(path);
  const formats = { "JSON:API": "application/vnd.api+json", Turtle: "text/turtle", "JSON-LD": "application/ld+json" };
  for (const [name, accept] of Object.entries(formats)) {
    const { href } = linksIn(page).find(({ text }) => text === name);
    const expected = await call(`GET ${path}`, undefined, { accept });
    t.is((await open(href)).text, expected.text);
    t.is((await call(`GET ${href}`)).headers["content-type"], expected.headers["content-type"]);
  }
  t.true(unescaped(page.text).includes(`curl -g -H 'Accept: application/vnd.api+json' '${ROOT}${path.slice(1)}'`));
  t.is((await open("/articles?showAs=xml")).status, 400);
});

test("a label and a text are in the reader's language", async (t) => {
  const metatypes = things({ title: { type: "langString" }, to: { to: "things" } });
  const data = '<things/1> a :things; :to <things/2>. <things/2> a :things; :title "Sea"@en, "Zee"@nl.';
  const { open } = await browse(t, { metatypes, data });
  t.deepEqual(labelsOf(await open("/things/1", { "accept-language": "nl-BE" }), "things/2"), ["Zee"]);
  t.deepEqual(labelsOf(await open("/things/1"), "things/2"), ["Sea"]);
  t.regex((await open("/things/2")).text, /lang="en">Sea<.*lang="nl">Zee</);
});

test("a hub's page shows a few of its links, and leads to the rest", async (t) => {
  const metatypes = things({ to: { to: "things", many: true } });
  const spokes = Array.from(
    { length: 60 },
    (_, n) => `<things/${n}> a :things; :to <things/hub>. <things/hub> :to <things/${n}>.`,
  );
  const { open } = await browse(t, { metatypes, data: `<things/hub> a :things. ${spokes.join("")}` });
  const links = linksIn(await open("/things/hub"));
  t.true(links.length < 50);
  const rest = links.filter(({ text }) => text.startsWith("Show all 60"));
  t.is(rest.length, 2);
  for (const { href } of rest) t.regex((await open(href)).text, /60 resources/);
});

test("a refusal is a page with the same status and headers", async (t) => {
  const headers = { "www-authenticate": 'Basic realm="x"' };
  const authorize = () => Promise.reject(new JsonApiError({ status: "401", title: "Log in" }, { headers }));
  const { open } = await browse(t, { authorize });
  for (const path of ["/", "/articles", "/articles?searchFor=a"])
    t.like(await open(path), { status: 401, headers: { ...headers, "content-type": "text/html;charset=utf-8" } }, path);
  const { status, text } = await (await browse(t)).open("/articles?sort=<b>");
  t.deepEqual([status, text.includes("<b>"), text.includes("&lt;b&gt;")], [400, false, true]);
});

test("data stays text, and only http, https and mailto IRIs are links", async (t) => {
  const attack = "</title></a><script>'\\\"><img src=x onerror=y>";
  const metatypes = things({
    name: { type: "string" },
    see: { type: "iri", many: true },
    any: { type: "term" },
    to: { to: "things" },
  });
  const data = `<javascript:alert(1)> a :things; :name "${attack}"; :any <data:text/html,x>; :to <things/it's>;
    :see <javascript:x>, <JavaScript://a/%0Ax>, <file:///x>, <mailto:a@example.org>, <https://example.org/'a>.
    <things/it's> a :things; :any "${attack}"@en.`;
  const { open } = await browse(t, { metatypes, data });
  const pages = await crawl(open, `things?filter[name]=${encodeURIComponent(attack)}'`);
  for (const { text, headers } of pages) {
    t.notRegex(text, /<script|<img/);
    t.regex(headers["content-security-policy"], /^default-src 'none';/);
    t.regex(unescaped(/curl .*(?=<\/code>)/.exec(text)[0]), /^curl -g -H '[^']*' '[^']*'$/);
  }
  const targets = pages.flatMap(linksIn).map(({ href }) => href);
  t.deepEqual([...new Set(targets.map((href) => href.split(":")[0]))].sort(), ["https", "mailto"]);
});

/** Each rule hides some texts. No page may have one, whatever other rules stand beside it. */
const RULES = [
  { hides: ["W3C", 'organizations/w3c" dir="auto">W'], authorize: ({ type }) => type !== "organizations" },
  { hides: ["Eve", "Tech", "/eve"], scope: ({ type }) => type !== "editors" },
  { hides: ["Second", "comments/6"], scope: ({ type }) => type !== "comments" || { text: "First" } },
  { hides: ["Ada", "Eve", "Anon"], types: { people: { outgoing: { except: ["name"] } } } },
  {
    hides: ["Hello"],
    types: { articles: { outgoing: { except: (record) => (record.words === 90 ? ["title"] : []) } } },
  },
  { hides: ["reviewer"], types: { articles: { outgoing: { except: ["reviewer"] } } } },
  { hides: ["W3C"], types: { organizations: { outgoing: { compute: { name: () => "masked" } } } } },
  { hides: ["First"], types: { comments: { outgoing: { after: (resource) => ({ ...resource, attributes: {} }) } } } },
];

test("no page shows what the policy hides", async (t) => {
  const whole = (await crawl((await browse(t)).open)).map(({ text }) => text).join("");
  for (const text of RULES.flatMap(({ hides }) => hides)) t.true(whole.includes(text), text);
  const check = async (rules) => {
    const types = Object.assign({}, ...rules.map((rule) => rule.types));
    const inForce = rules.filter((rule) =>
      Object.entries(rule.types ?? {}).every(([name, own]) => types[name] === own),
    );
    const answer = (hook) => (question) =>
      rules.map((rule) => rule[hook]?.(question) ?? true).find((each) => each !== true) ?? true;
    const metatypes = defineMetatypes(description, { types });
    const { open } = await browse(t, { metatypes, data: SITE, authorize: answer("authorize"), scope: answer("scope") });
    const shown = (await crawl(open)).map(({ text }) => text).join("");
    t.deepEqual(
      inForce.flatMap(({ hides }) => hides).filter((text) => shown.includes(text)),
      [],
    );
  };
  for (const rule of RULES) await check([rule]);
  await fc.assert(fc.asyncProperty(fc.subarray(RULES, { minLength: 2 }), check), runs(8));
});

test("a target that the caller may not open has no label", async (t) => {
  const { open } = await browse(t, { authorize: ({ id }) => id !== "ada" });
  t.deepEqual(labelsOf(await open("/articles/1"), "people/ada"), ["ada"]);
});
