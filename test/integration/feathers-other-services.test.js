import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { globally, start } from "./feathers-app.js";
import { load } from "./packages/load.js";

const { MemoryService } = load("@feathersjs/memory");

const zoo = defineMetatypes({
  types: {
    keepers: { properties: { name: { type: "string" } } },
    pets: {
      properties: {
        name: { type: "string" },
        legs: { type: "integer" },
        keeper: { to: "keepers", foreignKey: "keeperId" },
      },
    },
  },
});

test("on the memory adapter, a query is translated and an include comes from the target's service", async (t) => {
  const store = {
    1: { id: 1, name: "Rex", legs: 4, keeperId: 7 },
    2: { id: 2, name: "Tweety", legs: 2 },
    3: { id: 3, name: "Nemo" },
  };
  const keepers = new MemoryService({ store: { 7: { id: 7, name: "Ada" } } });
  const { call } = await start(t, { pets: new MemoryService({ store }), keepers }, globally({ metatypes: zoo }));
  const expected = {
    "sort=-name&page[size]=2": "2,1",
    "filter[id]=1,3": "1,3",
    "filter[keeper]=7": "1",
    "filter[legs][lt]=3": "2",
    "filter[legs][exists]=true": "1,2",
    "filter[not][0][legs][gt]=3": "2,3",
    "filter[or][0][legs]=4&filter[or][0][name]=Rex&filter[or][1][name]=Nemo": "1,3",
  };
  for (const [query, ids] of Object.entries(expected))
    t.is((await call(`GET /pets?${query}`)).data.map(({ id }) => id).join(), ids, query);
  t.like(await call("GET /pets?include=keeper"), { included: [{ id: "7", attributes: { name: "Ada" } }] });
  t.is((await call("GET /pets?filter[name][contains]=e")).status, 400);

  const first = await call("GET /pets?page[size]=2");
  t.like(await call(`GET ${first.links.next}`), { data: [{ id: "3" }], links: { next: null, last: undefined } });
});

test("an include that no service can load is refused", async (t) => {
  const store = { 1: { id: 1, keeperId: 7 } };
  const { call } = await start(t, { pets: new MemoryService({ store }) }, globally({ metatypes: zoo }));
  t.like(await call("GET /pets?include=keeper"), { status: 400, errors: [{ source: { parameter: "include" } }] });
});

test("a service of one's own gets the parameters as they were sent, unless translate is set", async (t) => {
  const received = async (options, query) => {
    const queries = [];
    const service = { find: async (params) => queries.push(params.query) && [] };
    const { call } = await start(t, { pets: service }, globally({ metatypes: zoo, ...options }));
    await call(`GET /pets?${query}`);
    return queries;
  };
  t.deepEqual(await received({}, "sort=newest&page=2"), [{ sort: "newest", page: "2" }]);
  t.deepEqual(await received({ translate: true }, "sort=-name&page[number]=2&page[size]=3&filter[legs][gt]=2"), [
    { $sort: { name: -1 }, $limit: 3, $skip: 3, $and: [{ legs: { $gt: 2 } }] },
  ]);
});
