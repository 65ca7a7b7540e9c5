// A real third-party server: Fortune with its JSON:API serializer.
import { join } from "node:path";
import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { folder, run } from "../support/command.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { FULL } from "../support/scale.js";
import { prunedEqualsFresh, quadsInFolder, watched } from "../support/services.js";
import { overHttp } from "../support/stores.js";
import { load } from "./packages/load.js";

const description = {
  base: "https://example.org/",
  vocab: "https://example.org/vocab#",
  types: {
    posts: { properties: { title: { type: "string" }, author: { to: "users" } } },
    users: {
      properties: {
        name: { type: "string" },
        posts: { to: "posts", many: true, inverse: true, predicate: "https://example.org/vocab#author" },
      },
    },
  },
};

async function fortune(t) {
  const store = load("fortune")({
    post: { title: String, author: ["user", "posts"] },
    user: { name: String, posts: [["post"], "author"] },
  });
  await store.connect();
  const listener = load("fortune-http")(store, { serializers: [[load("fortune-json-api"), { maxLimit: 3 }]] });
  // It answers an error, and then rejects with it too.
  const service = await watched(t, (request, response) => listener(request, response).catch(() => {}));
  const ids = { post: [], user: [] };
  let count = 0;
  async function change(roll) {
    const type = roll(3) === 0 ? "user" : "post";
    const known = ids[type];
    const fields =
      type === "user"
        ? { name: `N${roll(99)}` }
        : { title: roll(4) ? `T${roll(99)}` : null, author: ids.user[roll(ids.user.length + 1)] ?? null };
    const action = known.length < 7 ? 0 : roll(3);
    if (action === 0) known.push(`id${count++}`);
    if (action === 0) await store.create(type, { id: known.at(-1), ...fields });
    else if (action === 1) await store.update(type, { id: known[roll(known.length)], replace: fields });
    else await store.delete(type, known.splice(roll(known.length), 1));
  }
  return { ...service, url: service.origin, store, change };
}

async function withPosts(t) {
  const service = await fortune(t);
  await service.store.create("user", { id: "u", name: "U" });
  await service.store.create(
    "post",
    [1, 2, 3, 4].map((id) => ({ id, title: `Post ${id}`, author: "u" })),
  );
  return service;
}

test("pull on Fortune's entry point gives one graph that joins up", async (t) => {
  const { url } = await withPosts(t);
  const { stdout, stderr } = await run(["pull", url, "--base", "https://example.org/", "--inverses"]);
  const posts = [1, 2, 3, 4].map((n) => `<posts/${n}> a :Post; :title "Post ${n}"; :author <users/u>.`);
  sameGraph(t, turtle(stdout), `<users/u> a :User; :name "U". ${posts.join(" ")}`);
  t.regex(stderr, /Pulled 5 resources\.\n {2}posts: 4\n {2}users: 1\n/);
});

test("a filter with a space, and one with a record's IRI, find their rows", async (t) => {
  const client = createClient({ metatypes: defineMetatypes(description), baseUrl: (await withPosts(t)).url });
  const [post, ...others] = await client.list("posts", { filter: { title: "Post 1" } });
  t.deepEqual([post.id, others], ["https://example.org/posts/1", []]);
  t.is((await client.list("posts", { filter: { author: post.author.id }, page: { limit: 3 } })).length, 3);
});

for (const seed of FULL ? [1, 2, 3] : [1]) {
  test(`a pruned --db copy of Fortune equals a fresh pull, with no description (seed ${seed})`, async (t) => {
    const db = join(folder(t), "db");
    await prunedEqualsFresh(t, await fortune(t), {
      seed,
      rounds: 4,
      flags: ["--db", db],
      dump: () => quadsInFolder(db),
    });
  });

  test(`a pruned --sparql copy of Fortune equals a fresh pull, with an inverse (seed ${seed})`, async (t) => {
    const { endpoint, dump } = await overHttp(t, []);
    await prunedEqualsFresh(t, await fortune(t), {
      seed,
      rounds: 4,
      shared: ["-m", join(folder(t, { "m.json": description }), "m.json")],
      flags: ["--sparql", endpoint],
      dump: () => dump().filter(({ graph }) => graph.termType === "DefaultGraph"),
    });
  });
}
