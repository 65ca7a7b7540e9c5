import test from "ava";
import { defineMetatypes, toDocument, validate } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { inferFromDocuments } from "metatype-jsonapi/describe";
import { fromQuads } from "metatype-jsonapi/rdf";
import { Parser, Store } from "n3";
import { folder, run, serve } from "../support/command.js";
import { sameGraph } from "../support/graphs.js";
import { callerOf } from "../support/http.js";
import { mock } from "../support/mock.js";
import { substance } from "../support/substance.js";
import { filesIn } from "./data.js";

const base = "https://example.org/file";
const rdf = (pattern) => filesIn("rdf").find(({ name }) => pattern.test(name));

for (const { name, path, bytes } of filesIn("rdf")) {
  test(`${name} is served with no description, and pulling it rebuilds the same graph`, async (t) => {
    const { url } = await serve(t, [path, "--base", base]);
    const { stdout, code } = await run(["pull", url, "--to", "ntriples"]);
    t.is(code, 0);
    sameGraph(t, new Parser().parse(stdout), new Parser({ baseIRI: base }).parse(String(bytes)));
  });
}

test("PhySH can be filtered, sorted and followed, and the client rebuilds it too", async (t) => {
  const { path, bytes } = rdf(/physh/);
  const { url } = await serve(t, [path]);
  const page = await callerOf(url)(
    "GET /concepts?filter[prefLabel][startsWith]=Sputter&sort=prefLabel&include=broader.broader",
  );
  t.deepEqual(
    [page.data[0].attributes.prefLabel, page.included.length > 1, validate(page.document)],
    [{ en: "Sputtering" }, true, []],
  );
  const metatypes = defineMetatypes(JSON.parse((await run(["infer", path])).stdout));
  const store = new Store();
  for (const type of Object.keys(metatypes.description.types))
    await createClient({ metatypes, baseUrl: url, store }).pull(type, { page: { size: 500 } });
  sameGraph(t, store, new Parser().parse(String(bytes)));
});

for (const { name, bytes } of filesIn("responses")) {
  const recorded = JSON.parse(bytes);
  if (recorded.errors) continue;
  test(`${name}, replayed by a mock, pulls with nothing lost`, async (t) => {
    // A recorded next link leads to the real server, so the replay ends after one page.
    const document = { ...recorded, links: { ...recorded.links, next: null } };
    const { origin } = await mock(t, { "/recorded": document });
    const metatypes = defineMetatypes(inferFromDocuments([document]));
    const store = new Store();
    const pull = () =>
      createClient({ metatypes, baseUrl: origin, store }).pull(
        [document.data].flat()[0].type,
        {},
        { resume: "/recorded" },
      );
    await pull();
    t.deepEqual(substance(toDocument(metatypes, fromQuads(metatypes, store).data)), substance(document));
    t.like(await pull(), { added: 0, removed: 0 });
    const { code, stdout } = await run(["pull", `${origin}/recorded`, "--to", "ntriples"]);
    t.deepEqual([code, new Parser().parse(stdout).length], [0, store.size]);
  });
}

test("the DCAT-AP shapes become metatypes that serve the DCAT catalogue", async (t) => {
  const cwd = folder(t, { "m.json": (await run(["infer", "--shacl", rdf(/shacl/).path])).stdout });
  const call = callerOf((await serve(t, [rdf(/maregraph/).path, "-m", "m.json"], cwd)).url);
  const { data } = await call("GET /catalogs?filter[title][contains]=Maregraph");
  t.like(data[0].attributes, {
    title: { en: "Maregraph catalog" },
    publisher: { "@id": "https://ror.org/0496vr396" },
  });
  t.is(data[0].attributes.dataset.length, 10);
  for (const link of Object.values((await call("GET /")).meta.collections))
    t.deepEqual(validate((await call(`GET ${link}`)).document), [], link);
  const instances = new Parser()
    .parse(String(rdf(/maregraph/).bytes))
    .filter(({ object }) => object.value.endsWith("dcat#Dataset"));
  t.is((await call("GET /datasets")).meta.total, instances.length);
});
