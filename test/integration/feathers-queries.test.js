import test from "ava";
import fc from "fast-check";
import { toQueryString } from "metatype-jsonapi";
import { jsonapi } from "metatype-jsonapi/feathers";
import { fromSequelize } from "metatype-jsonapi/sequelize";
import { globally, start, transports } from "./feathers-app.js";
import { expectIds, library, NOTES } from "./feathers-library.js";
import { load } from "./packages/load.js";

const { Sequelize, DataTypes: T } = load("sequelize");
const { SequelizeService } = load("feathers-sequelize");

for (const transport of Object.keys(transports)) {
  test(`on ${transport}, sort, page and filter take wire names, and values of the field's type`, async (t) => {
    const { idsAt } = await library(t, { transport });
    await expectIds(t, idsAt, {
      "sort=-name": "4 2 3 1 5",
      "sort=-word-count,-id": "3 5 2 1 4",
      "sort=-topic,id": "2 1 3 4 5",
      "page[size]=3": "1 2 3",
      "page[number]=2&page[size]=3": "4 5",
      "page[offset]=1&page[limit]=2": "2 3",
      "filter[name]=Alpha": "1",
      "filter[name][ne]=Alpha": "2 3 4 5",
      "filter[own-type]=memo": "1",
      "filter[word-count][gt]=10&filter[word-count][lte]=20": "2 5",
      "filter[word-count][gt]=10&filter[word-count]=30": "3",
      "filter[word-count][in]=10,30": "1 3",
      "filter[word-count][in]=": "",
      [Array.from({ length: 30 }, (_, count) => `filter[word-count][in][]=${count}`).join("&")]: "1 2 5",
      "filter[done]=false": "2",
      "filter[due-at][gte]=2020-01-02": "2",
      "filter[due-at]=2020-01-01T13:00:00%2B01:00": "1",
      "filter[day]=2020-03-01": "3",
      "filter[price]=1.50": "3",
      "filter[state]=open": "3",
      "filter[state]=lost": "",
      "filter[extra][exists]=true": "",
      "filter[id]=1,3": "1 3",
      "filter[id]=abc": "",
      "filter[topic]=1": "1 3",
      "filter[topic.id][in]=2": "2",
      "filter[topic][exists]=false": "4 5",
      "filter[or][0][and][0][not][0][id][in][]=1&filter[or][0][and][0][not][0][id][in][]=2": "3 4 5",
    });
  });
}

test("a caller's text stays text", async (t) => {
  const { idsAt } = await library(t);
  await expectIds(t, idsAt, {
    "filter[name][contains]=%25": "2",
    "filter[name][contains]=_": "3",
    "filter[name][contains]=*": "3",
    "filter[name][contains]=?": "3",
    "filter[name][contains]=%5Bc%5D": "3",
    "filter[name][contains]=%5C": "4",
    "filter[name][contains]='s+$1": "4",
    "filter[name][contains]=%00": "",
    "filter[name]=%00": "",
    "filter[name]=$name$": "",
    "filter[name][startsWith]=Al": "1",
    "filter[name][istartsWith]=AL": "1 2",
    "filter[name][icontains]=%C3%A9MILE": "4",
    "filter[name][ieq]=ALPHA": "1",
    "filter[name][$ne]=x": 400,
    "filter[$or][0][name]=x": 400,
  });
});

test("outside SQLite the text goes to LIKE, with its wildcards escaped", async (t) => {
  const { idsAt, db } = await library(t);
  // SQLite runs this standard SQL too, though its LIKE ignores case.
  db.getDialect = () => "postgres";
  await expectIds(t, idsAt, {
    "filter[name][contains]=%25": "2",
    "filter[name][icontains]=A_B": "3",
    "filter[name][contains]=!": "",
    "filter[not][0][name][istartsWith]=AL": "3 4 5",
  });
});

test("groups of any shape find the rows that a naive reading of the filter finds", async (t) => {
  const { idsAt } = await library(t);
  const COMPARE = {
    eq: (held, value) => held === value,
    lt: (held, value) => held < value,
    gte: (held, value) => held >= value,
    in: (held, values) => values.includes(held),
    contains: (held, text) => held.includes(text),
    istartsWith: (held, text) => held.toLowerCase().startsWith(text.toLowerCase()),
  };
  const holds = (note, filter) =>
    Object.entries(filter).every(([name, entry]) => {
      if (name === "and") return entry.every((member) => holds(note, member));
      if (name === "or") return entry.some((member) => holds(note, member));
      if (name === "not") return !entry.some((member) => holds(note, member));
      const held = note[name === "name" ? name : "wordCount"] ?? null;
      return Object.entries(entry).every(([operator, value]) => {
        if (operator === "exists") return (held !== null) === value;
        return operator === "ne" ? held !== value : held !== null && COMPARE[operator](held, value);
      });
    });
  const someOf = (members) =>
    fc
      .subarray(Object.keys(members), { minLength: 1, maxLength: 2 })
      .chain((keys) => fc.record(Object.fromEntries(keys.map((key) => [key, members[key]]))));
  const count = fc.constantFrom(10, 20, 25);
  const text = fc.constantFrom("Alpha", "a", "%", "é");
  const fields = {
    name: someOf({ eq: text, ne: text, contains: text, istartsWith: text, exists: fc.boolean() }),
    "word-count": someOf({ eq: count, ne: count, lt: count, gte: count, in: fc.array(count, { maxLength: 2 }) }),
  };
  const filterOf = (depth) => {
    if (depth === 0) return someOf(fields);
    const members = fc.array(filterOf(depth - 1), { minLength: 1, maxLength: 2 });
    return someOf({ ...fields, and: members, or: members, not: members });
  };
  for (const filter of fc.sample(filterOf(3), { seed: 12, numRuns: 300 })) {
    const expected = NOTES.filter((note) => holds(note, filter)).map(({ id }) => id);
    t.is(await idsAt(`/notes?${toQueryString({ filter })}`), expected.join(" "), JSON.stringify(filter));
  }
});

test("what the service cannot do is a 400 that names the parameter and says why", async (t) => {
  const { call } = await library(t);
  const cases = [
    ["GET /notes?sort=wordCount", "sort", /not a field/],
    ["GET /notes?sort=topic.title", "sort", /related resource/],
    ["GET /notes?sort=lower(name)", "sort", /ignore case/],
    ["GET /notes?sort=shout", "sort", /no order/],
    ["GET /notes?sort=name&$sort[id]=1", "sort", /not both/],
    ["GET /notes/1?sort=name", "sort", /collection/],
    ["GET /notes?page[size]=51", "page[size]", /1 to 50/],
    ["GET /notes?page[size]=2&$skip=1", "page", /not both/],
    ["GET /notes?page[cursor]=a", "page[cursor]", /not known/],
    ["GET /notes?page=2", "page", /not known/],
    ["GET /notes?filter=a", "filter", /not known/],
    ["GET /notes?filter[name]=a&filter[name]=b", "filter[name]", /twice/],
    ["GET /notes?filter[word-count]=many", "filter[word-count]", /whole number/],
    ["GET /notes?filter[tags]=red", "filter[tags]", /many values/],
    ["GET /notes?filter[cover]=1", "filter[cover]", /no column/],
    ["GET /notes?filter[shout][exists]=true", "filter[shout]", /no column/],
    ["GET /notes?filter[topic.title]=Art", "filter[topic.title]", /related resource/],
    ["GET /notes?filter[id][gt]=abc", "filter[id]", /no bound/],
    ["GET /notes?filter[id][contains]=1", "filter[id]", /cannot search/],
    [`GET /notes?filter[name][icontains]=${"a".repeat(1001)}`, "filter[name]", /at most 1000/],
    [`GET /notes?include=${"topic.notes.".repeat(51)}topic`, "include", /at most 100/],
    ["POST /notes?filter[name]=a", "filter", /no filter/],
  ];
  for (const [line, parameter, reason] of cases) {
    const { status, errors } = await call(line, line.startsWith("POST") ? { data: { type: "notes" } } : undefined);
    t.deepEqual([status, errors?.[0].source.parameter], [400, parameter], line);
    t.regex(errors[0].detail, reason, line);
  }
});

test("following next visits each row once, and keeps the query and its way of paging", async (t) => {
  const { call } = await library(t, { service: { paginate: { default: 2 } } });
  const filter = "filter[or][0][and][0][id][in][]=1&filter[or][0][and][0][id][in][]=2&filter[or][1][id][gt]=3";
  for (const [paging, inLink] of [
    ["&page[size]=1", "page[number]="],
    ["&page[limit]=3", "page[offset]="],
    ["", "$skip="],
  ]) {
    const ids = [];
    for (let url = `/notes?sort=-id&${filter}${paging}`; url; ) {
      const { data, links, meta } = await call(`GET ${url}`);
      ids.push(...data.map(({ id }) => id));
      t.is(meta.total, 4);
      t.true(decodeURI(links.last).includes(inLink));
      url = links.next;
    }
    t.deepEqual(ids, ["5", "4", "2", "1"]);
  }
});

test("Feathers' own syntax works, also beside a filter, and a filter cannot widen what a hook allows", async (t) => {
  const onlyArt = (context) => void Object.assign(context.params.query, { topicId: 1 });
  const { idsAt } = await library(t);
  await expectIds(t, idsAt, {
    "wordCount[$gte]=20&$sort[id]=-1&$limit=2": "5 3",
    "name[$like]=al%25&$select[]=name": "1 2",
    "$and[0][wordCount]=20&filter[name][exists]=true": "2",
  });
  const scoped = await library(t, { setUp: (app) => app.hooks({ before: { find: [onlyArt] } }) });
  await expectIds(t, scoped.idsAt, { "filter[topic]=2": "", "filter[or][0][id]=2&filter[or][1][id]=3": "3" });
});

test("a filter narrows a get and a removal", async (t) => {
  const { call, idsAt } = await library(t, { service: { multi: ["remove"] } });
  t.is((await call("GET /notes/2?filter[name][contains]=100")).status, 200);
  t.is((await call("GET /notes/1?filter[name][contains]=100")).status, 404);
  t.is((await call("DELETE /notes?filter[word-count]=20")).status, 200);
  t.is(await idsAt("/notes"), "1 3 4");
});

test("a composite id is compared and sorted whole", async (t) => {
  const { idsAt } = await library(t, { served: ["NoteTags"] });
  const expected = {
    "filter[id]=1,red": "1,red",
    "filter[id][ne]=1,red": "1,blue",
    "filter[id]=1": "",
    "sort=-id": "1,red 1,blue",
    "filter[id][gt]=1,red": 400,
  };
  await expectIds(t, idsAt, expected, "/NoteTags");
});

test("a column called sort, page or filter can still be compared, and one out of scope cannot", async (t) => {
  const db = new Sequelize({ dialect: "sqlite", logging: false });
  const columns = { sort: T.INTEGER, page: T.INTEGER, filter: T.STRING, pin: T.STRING };
  const Model = db.define("mark", columns, { defaultScope: { attributes: { exclude: ["pin"] } } });
  await db.sync();
  await Model.bulkCreate([
    { sort: 1, page: 7, filter: "a" },
    { sort: 2, page: 8, filter: "b" },
  ]);
  const { call } = await start(
    t,
    { marks: new SequelizeService({ Model }) },
    globally({ metatypes: fromSequelize([Model]) }),
  );
  const idsAt = async (url) => {
    const { data, status } = await call(`GET ${url}`);
    return data?.map(({ id }) => id).join(" ") ?? status;
  };
  const ofColumns = { "sort=2": "2", "page=7": "1", "page[$gt]=7": "2", "filter=b": "2" };
  const ofJsonApi = { "sort=-sort": "2 1", "page[size]=1": "1", "filter[page]=8": "2", "filter[pin]=1": 400 };
  await expectIds(t, idsAt, { ...ofColumns, ...ofJsonApi }, "/marks");
});

test("a before hook and an after hook that were made apart work together", async (t) => {
  const register = (options) => (app) =>
    app.hooks({ before: { all: [jsonapi(options)] }, after: { all: [jsonapi(options)] } });
  const { call } = await library(t, { register });
  t.like(await call("GET /notes?sort=-word-count&page[size]=1&include=topic"), {
    data: [{ id: "3" }],
    included: [{ attributes: { title: "Art" } }],
  });
});

test("groups may nest eight deep", async (t) => {
  const { idsAt } = await library(t);
  const nest = (depth) =>
    depth === 0
      ? { name: { ne: "x" } }
      : { id: { ne: 9, gt: 0 }, or: [{ id: 9 }, { id: { ne: 8 }, ...nest(depth - 1) }] };
  t.is(await idsAt(`/notes?${toQueryString({ filter: nest(8) })}`), "1 2 3 4 5");
  t.is(await idsAt(`/notes?${toQueryString({ filter: nest(9) })}`), 400);
});
