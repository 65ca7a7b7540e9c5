import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { inferFromDocuments } from "metatype-jsonapi/describe";
import { toNodeListener } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { blog } from "../support/blog.js";
import { canonical, sameGraph, turtle } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { mock, status } from "../support/mock.js";
import { dice, drupal } from "../support/services.js";
import { id, SITE, serveSite } from "../support/site.js";

const people = (ids, next) => ({
  data: ids.map((key) => id("people", key, { attributes: { name: key } })),
  links: { next },
});
const persons = (...ids) => ids.map((key) => `<people/${key}> a schema:Person; schema:name "${key}".`).join(" ");
const details = ({ warnings }) => warnings.map(({ detail }) => detail).join("\n");
const ROOT = { links: { self: "/", people: "/people", images: { href: "/images" } } };

async function connect(t, routes, { store = new Store(), ledger = new Store(), ...options } = {}) {
  const service = await mock(t, { "/": ROOT, "/images": { data: [] }, ...routes });
  const client = createClient({ metatypes: blog, baseUrl: service.origin, store, retries: 0, ...options });
  return { ...service, store, ledger, client, pull: (more) => client.pullAll({ ledger, ...more }) };
}

test("pullAll copies each collection, and goes on past those that are closed, foreign or no JSON:API", async (t) => {
  const other = await mock(t, {});
  const { pull, store, origin } = await connect(t, {
    "/": { links: { ...ROOT.links, docs: "/docs", mail: "mailto:a@example.org", far: `${other.origin}/x` } },
    "/people": people(["a"], "/2"),
    "/2": people(["b"]),
    "/images": status(403),
    "/docs": status(200, { "content-type": "text/html" }, "<p>"),
  });
  const pulled = await pull();
  sameGraph(t, store, persons("a", "b"));
  t.like(pulled, { pages: 2, resources: 2, added: 4, pruned: 0, types: { people: 2 } });
  t.deepEqual(pulled.collections, [
    { url: `${origin}/people`, resources: 2, complete: true },
    { url: `${origin}/images`, resources: 0, complete: false },
    { url: `${origin}/docs`, resources: 0, complete: false },
  ]);
  for (const pattern of [/images is skipped \(403\)/, /"far" leads to another origin/])
    t.regex(details(pulled), pattern);
  t.deepEqual(other.requests, []);
});

test("a service that refuses every collection is a failure", async (t) => {
  const { pull } = await connect(t, { "/people": status(401), "/images": status(401) });
  t.is((await t.throwsAsync(pull())).status, 401);
});

test("documents gives the samples for one description of a whole service", async (t) => {
  const service = await drupal(t);
  service.tags.set("t", { name: "T" });
  service.articles.set("a", { title: "A", tags: ["t", "gone"] });
  const samples = [];
  const client = createClient({ metatypes: defineMetatypes({ types: {} }), baseUrl: service.url });
  for await (const document of client.documents()) samples.push(document);
  t.deepEqual(inferFromDocuments(samples).types["node--article"].properties.field_tags, {
    to: "taxonomy_term--tags",
    many: true,
  });
});

test("the next page is asked for while the last is being stored", async (t) => {
  let onAsked;
  const asked = new Promise((resolve) => {
    onAsked = resolve;
  });
  const real = rdfjsStore(new Store());
  const store = { ...real, write: (change) => asked.then(() => real.write(change)) };
  const second = (response) => {
    onAsked();
    response.end(JSON.stringify(people(["b"])));
  };
  const { pull } = await connect(t, { "/people": people(["a"], "/2"), "/2": second }, { store });
  t.is((await pull()).added, 4);
});

test("a 429 on one collection holds back the others", async (t) => {
  const order = [];
  const answers = {
    "/": ROOT,
    "/people": people(["a"]),
    "/images": { data: [], links: { next: "/2" } },
    "/2": { data: [] },
  };
  async function fetch(url) {
    const { pathname } = new URL(url);
    order.push({ pathname, at: Date.now() });
    if (order.length === 2) return new Response("", { status: 429, headers: { "retry-after": "1" } });
    // The 429 is read before this answer is.
    if (pathname === "/images") await new Promise((resume) => setTimeout(resume, 100));
    return Response.json(answers[pathname]);
  }
  await (await connect(t, {}, { fetch, retries: 1 })).pull();
  t.true(order.find(({ pathname }) => pathname === "/2").at - order[1].at >= 990);
});

test("a failed pull resumes at its page, or starts the collection again if that link has expired", async (t) => {
  for (const isExpired of [false, true]) {
    const { pull, store, routes, requests } = await connect(t, { "/people": people(["a"], "/2"), "/2": status(500) });
    await t.throwsAsync(pull());
    Object.assign(routes, {
      "/people": people(["a"], "/new"),
      "/new": people(["b"]),
      "/2": isExpired ? status(410) : people(["b"]),
    });
    requests.length = 0;
    await pull();
    sameGraph(t, store, persons("a", "b"));
    t.deepEqual(
      requests.map(({ url }) => url).filter((url) => url !== "/images"),
      isExpired ? ["/2", "/people", "/new"] : ["/2"],
    );
  }
});

test("prune leaves what a user or another service has put in the store", async (t) => {
  const mine = '<people/a> a schema:Person; :note "mine". <people/z> a schema:Person; schema:knows <people/b>.';
  const first = await connect(t, { "/people": people(["a", "b", "c"]) }, { store: new Store(turtle(mine)) });
  const second = await connect(t, { "/people": people(["c"]) }, { store: first.store, ledger: first.ledger });
  await first.pull();
  await second.pull();
  const later = '<people/b> schema:email "b@example.org".';
  first.store.addQuads(turtle(later));
  first.routes["/people"] = people([]);
  t.is((await first.pull()).pruned, 0);
  t.is((await first.pull({ prune: true })).pruned, 3);
  sameGraph(t, first.store, `${mine} ${later} ${persons("c")}`);
  second.routes["/people"] = people([]);
  await second.pull({ prune: true });
  sameGraph(t, first.store, `${mine} ${later}`);
});

test("a value that a pull has replaced is not its own if a user writes it again", async (t) => {
  const { pull, store, routes } = await connect(t, { "/people": people(["a"]) });
  await pull();
  routes["/people"] = { data: [id("people", "a", { attributes: { name: "b" } })] };
  await pull();
  store.addQuads(turtle('<people/a> schema:name "a".'));
  routes["/people"] = people([]);
  await pull({ prune: true });
  sameGraph(t, store, '<people/a> schema:name "a".');
});

const doubts = {
  "omitted rows": { "/people": { ...people(["a"]), meta: { omitted: { detail: "Some." } } } },
  "too few rows": { "/people": { ...people(["a"]), meta: { total: 2 } } },
  "pages that overlap": { "/people": people(["a"], "/2"), "/2": people(["a"]) },
  "a collection that has closed": { "/people": status(403) },
  "a row that moved past the pull": {
    "/people": people(["a"], "/2"),
    "/2": people([]),
    "/people/b": { data: id("people", "b") },
  },
  "a collection that is not listed any more": { "/": { links: { images: "/images" } } },
};

for (const [title, changes] of Object.entries(doubts)) {
  test(`prune keeps and warns after ${title}`, async (t) => {
    const { pull, store, routes } = await connect(t, { "/people": people(["a", "b"]) });
    await pull();
    Object.assign(routes, changes);
    t.regex(details(await pull({ prune: true })), /Nothing is pruned|stopped listing/);
    sameGraph(t, store, persons("a", "b"));
  });
}

test("a row that moved past the pull is asked for, even if another row includes a part of it", async (t) => {
  const { pull, store, routes } = await connect(t, { "/people": people(["a", "b"]) });
  await pull();
  const part = id("people", "b", { attributes: {} });
  Object.assign(routes, {
    "/people": { ...people(["a"], "/2"), included: [part] },
    "/2": people([]),
    "/people/b": { data: part },
  });
  t.regex(details(await pull({ prune: true })), /lacked the resource "b"/);
  sameGraph(t, store, persons("a", "b"));
});

test("whichever write a pull dies at, a later prune leaves nothing of what has been deleted", async (t) => {
  for (let fatal = 1, hasDied = true; hasDied; fatal++) {
    let writes = 0;
    const mortal = (real) => ({
      ...real,
      write: (change) => (++writes === fatal ? Promise.reject(new Error("Killed.")) : real.write(change)),
    });
    const data = new Store();
    const stores = { store: mortal(rdfjsStore(data)), ledger: mortal(rdfjsStore(new Store())) };
    const { pull, routes } = await connect(t, { "/people": people(["a"], "/2"), "/2": people(["b"]) }, stores);
    hasDied = await pull().then(
      () => false,
      () => true,
    );
    writes = Infinity;
    routes["/people"] = people(["c"]);
    await pull({ prune: true });
    sameGraph(t, data, persons("c"), `write ${fatal}`);
  }
});

// It keeps the process busy, so on a loaded machine the requests of other tests could time out beside it.
test.serial("no change has more than 1,000 triples, even for one large to-many", async (t) => {
  const comments = { data: Array.from({ length: 2500 }, (_, n) => id("comments", `${n}`)) };
  const real = rdfjsStore(new Store());
  const sizes = [];
  const write = (change) => {
    sizes.push(change.add.length + change.remove.length);
    return real.write(change);
  };
  const { pull, routes } = await connect(
    t,
    {
      "/": { links: { articles: "/articles" } },
      "/articles": { data: [id("articles", "1", { relationships: { comments } })] },
    },
    { store: { ...real, write } },
  );
  t.is((await pull()).added, 2501);
  routes["/articles"] = { data: [] };
  t.is((await pull({ prune: true })).pruned, 2501);
  t.true(Math.max(...sizes) <= 1000);
});

for (const seed of [1, 2, 3]) {
  test(`after random writes to our server, a pruned copy equals a fresh one (seed ${seed})`, async (t) => {
    const site = await serveSite(t, {
      data: SITE.replace('; :undeclared "kept"', "").replace("; :reviewer <people/ghost>", ""),
    });
    const [store, ledger, roll] = [new Store(), new Store(), dice(seed)];
    const client = createClient({ metatypes: blog, baseUrl: await listen(t, toNodeListener(site.handler)), store });
    const some = async (type) =>
      (await client.list(type)).map((each) => each.id).filter((iri) => !iri.startsWith("_:") && roll(2));
    const fields = {
      articles: async () => ({ title: `T${roll(9)}`, images: await some("images"), comments: await some("comments") }),
      comments: async () => ({ text: `C${roll(9)}`, article: (await some("articles"))[0] ?? null }),
      images: () => ({ url: `https://example.org/${roll(9)}.png` }),
    };
    for (let step = 0; step < 30; step++) {
      const type = Object.keys(fields)[roll(3)];
      const [target] = await some(type);
      if (!target || roll(3) === 0) await client.create(type, { id: `n${step}`, ...(await fields[type]()) });
      else if (roll(2)) await client.update(type, { id: target, ...(await fields[type]()) });
      else await client.remove(type, target);
      if (step % 3 > 0) continue;
      await client.pullAll({ ledger, prune: true });
      const fresh = new Store();
      await createClient({
        metatypes: blog,
        baseUrl: "https://api.example/",
        store: fresh,
        fetch: (url, init) => site.handler(new Request(url, init)),
      }).pullAll();
      t.is(canonical(store), canonical(fresh));
    }
  });
}

test("pullAll refuses a misspelt option, a promise, and a prune with no ledger of its own", async (t) => {
  const { client, store } = await connect(t, {});
  for (const options of [
    { prun: true },
    { ledger: Promise.resolve() },
    { prune: "yes" },
    { prune: true },
    { ledger: store },
  ])
    t.like(await t.throwsAsync(client.pullAll(options)), { errors: [{ code: "invalid-option" }] });
});

test("a pull in a second language says that it replaces texts that have no tag", async (t) => {
  const [store, ledger] = [new Store(), new Store()];
  const greet = (name, language) =>
    status(
      200,
      { "content-type": "application/vnd.api+json", "content-language": language },
      JSON.stringify({ data: [id("people", "a", { attributes: { name } })] }),
    );
  const { origin } = await mock(t, { "/people": [greet("Hello", "en"), greet("Hi", "en"), greet("Hola", "es")] });
  const pull = (language) =>
    createClient({
      metatypes: blog,
      baseUrl: `${origin}/people`,
      store,
      headers: { "accept-language": language },
    }).pullAll({ ledger });
  t.is(details(await pull("en")), "");
  t.is(details(await pull("en")), "");
  t.regex(details(await pull("es")), /"name" with no language tag, so the text in "es" replaces it/);
});
