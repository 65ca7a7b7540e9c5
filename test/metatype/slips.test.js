// Three slips, for each option and hook: a misspelt name, a promise where a value belongs, and a result that could be ignored.
import test from "ava";
import * as core from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import { EX } from "../support/blog.js";
import { brief, faultsOf } from "../support/faults.js";

const { defineMetatypes, fromDocument, normalize, toDocument } = core;

const description = {
  base: EX,
  vocab: `${EX}vocab#`,
  types: {
    users: {
      properties: {
        name: { type: "string" },
        password: { type: "string" },
        born: { type: "date" },
        boss: { to: "users" },
        teams: { to: "teams", many: true },
      },
    },
    teams: { properties: { motto: { type: "string" } } },
  },
};
const plain = defineMetatypes(description);
const withHooks = (users) => defineMetatypes(description, { types: { users } });
const ada = { id: "1", type: "users", name: "Ada", password: "secret" };
const document = { data: { type: "users", id: "1", attributes: { name: "Ada" } } };
const withRelationships = (relationships) => ({ data: { type: "users", id: "1", relationships } });

const takers = {
  toDocument: [
    (options) => toDocument(plain, ada, options),
    "view",
    "veiw includes feilds baseURL base_url link onwarning",
  ],
  toResource: [(options) => core.toResource(plain, ada, options), "fields", "veiw field"],
  streamDocument: [(options) => core.streamDocument(plain, [ada], options).next(), "meta", "veiw"],
  fromDocument: [(options) => fromDocument(plain, document, options), "strict", "strcit tpye onTypeConflcit expects"],
  fromResource: [(options) => core.fromResource(plain, document.data, options), "type", "Strict onWarnings"],
  normalize: [(options) => normalize(plain, document, options), "id", "onRepairs ID"],
  validate: [(options) => core.validate(document, options), "limits", "limit spce"],
  parseQuery: [
    (options) => core.parseQuery(plain, "", { type: "users", ...options }),
    "only",
    "pagesize onyl maxPgaeSize",
  ],
  toErrorDocument: [(options) => core.toErrorDocument(new Error(), options), "meta", "exposed"],
  toReply: [(options) => core.toReply(document, options), "status", "header"],
  toQuads: [(options) => toQuads(plain, ada, options), "graph", "grahp"],
  fromQuads: [(options) => fromQuads(plain, [], options), "ids", "id language"],
};

for (const [name, [call, option, misspellings]] of Object.entries(takers)) {
  test(`${name} refuses a near miss of an option and a promise as a value, and passes other names`, async (t) => {
    const faultOf = async (options) => brief((await t.throwsAsync(async () => call(options))).errors[0]);
    for (const slip of misspellings.split(" ")) t.is(await faultOf({ [slip]: "x" }), `invalid-option ${slip}`);
    t.is(await faultOf({ [option]: Promise.resolve() }), `invalid-option ${option}`);
    await t.notThrowsAsync(async () => call({ sort: [], page: {}, filter: {}, custom: {}, requestId: 1 }));
  });
}

const later = async () => ({});
const promising = {
  outgoing: ["only", "except", "before", "replace", "after", "links", "meta"],
  incoming: ["only", "except", "before", "create", "after"],
};

for (const [direction, names] of Object.entries(promising)) {
  for (const name of names) {
    test(`an async ${direction} ${name} is refused, in a description and in a call`, (t) => {
      const users = { [direction]: { [name]: later } };
      const [map, input] = direction === "outgoing" ? [toDocument, ada] : [fromDocument, document];
      t.deepEqual(
        faultsOf(t, () => map(withHooks(users), input)),
        [`invalid-option ${name}`],
      );
      t.deepEqual(
        faultsOf(t, () => map(plain, input, { types: { users } })),
        [`invalid-option ${name}`],
      );
    });
  }
}

test("a promise is no record, no target and no member of meta", (t) => {
  const promise = Promise.resolve(ada);
  for (const map of [toDocument, toQuads]) {
    t.throws(() => map(plain, promise, { type: "users" }), { message: /not a promise/ });
    t.throws(() => map(plain, [promise]), { message: /not a promise/ });
    t.throws(() => map(plain, { ...ada, boss: promise }), { message: /not a promise/ });
  }
  t.throws(() => toDocument(plain, ada, { meta: { total: promise } }), { message: /gave a promise/ });
  t.throws(() => toDocument(plain, ada, { typeOf: later }), { message: /gave a promise/ });
});

test("a key that no type has is refused in a deny list, however it is given", (t) => {
  const message = /property "pasword"/;
  t.throws(() => toDocument(withHooks({ outgoing: { except: () => ["pasword"] } }), ada), { message });
  t.throws(() => toDocument(withHooks({ outgoing: { only: () => ["pasword"] } }), ada), { message });
  t.throws(() => fromDocument(withHooks({ incoming: { except: () => ["pasword"] } }), document), { message });
  t.throws(() => defineMetatypes(description, { types: { "*": { outgoing: { except: ["pasword"] } } } }), { message });
  t.throws(() => toDocument(plain, ada, { types: { "*": { outgoing: { except: "pasword" } } } }), { message });
  t.throws(() => withHooks({ outgoing: { relationships: { boss: { veiw: "card" } } } }), { message: /mean "view"/ });
});

test("one list may serve every type, and an allow list may hold what a user asked for", (t) => {
  const shown = (outgoing) => toDocument(plain, ada, { types: { "*": { outgoing } } }).data.attributes;
  t.deepEqual(shown({ except: () => ["password", "motto"] }), { name: "Ada" });
  t.deepEqual(shown({ only: () => ["id", "name", "favouriteColour"] }), { name: "Ada" });
});

test("a function among links or meta gives its member", (t) => {
  const annotations = {
    links: { self: ({ name }) => `/${name}`, about: () => undefined },
    meta: { as: (_, call) => call.as },
  };
  const users = { outgoing: { ...annotations, relationships: { boss: annotations } } };
  const written = toDocument(withHooks(users), { ...ada, boss: null }, annotations);
  for (const { links, meta } of [written, written.data, written.data.relationships.boss])
    t.deepEqual({ links, meta }, { links: { self: "/Ada" }, meta: { as: "response" } });
  t.deepEqual(
    faultsOf(t, () => toDocument(plain, ada, { links: () => "/users" })),
    ["invalid-option links"],
  );
});

test("the record that incoming.after gives is used, also where others link to it", (t) => {
  const metatypes = withHooks({ incoming: { after: (user) => ({ ...user, seen: true }) } });
  const linked = (id, boss) => ({ type: "users", id, relationships: { boss: { data: { type: "users", id: boss } } } });
  const { data, included } = fromDocument(metatypes, { data: linked("1", "2"), included: [linked("2", "1")] });
  t.deepEqual([data.seen, data.boss.seen], [true, true]);
  t.is(data.boss, included[0]);
  t.is(data.boss.boss, data);
});

test("what a hook returns by the way replaces nothing", (t) => {
  const assign = (key) => (subject) => Object.assign(subject, { [key]: { n: 1 } })[key];
  for (const hook of [assign("meta"), (subject) => new Map().set(1, subject), () => true]) {
    t.is(fromDocument(withHooks({ incoming: { before: hook, after: hook } }), document).data.name, "Ada");
    t.is(toDocument(withHooks({ outgoing: { after: hook } }), ada).data.attributes.name, "Ada");
  }
});

test("replace must give a resource, and its fields obey the fieldset", (t) => {
  const replace = () => ({ attributes: { name: "A", password: "B" }, relationships: { boss: { data: null } } });
  const { data } = toDocument(withHooks({ outgoing: { replace } }), ada, { fields: { users: ["name"] } });
  t.deepEqual(data, { type: "users", id: "1", attributes: { name: "A" } });
  t.deepEqual(
    faultsOf(t, () => toDocument(withHooks({ outgoing: { replace() {} } }), ada)),
    ["invalid-option replace"],
  );
});

test("links follow the id that outgoing.after gives", (t) => {
  const metatypes = withHooks({ outgoing: { after: (user) => ({ ...user, id: "x7" }) } });
  const { data } = toDocument(metatypes, ada, { baseUrl: "/" });
  t.deepEqual([data.links.self, data.relationships.boss.links.related], ["/users/x7", "/users/x7/boss"]);
});

test("a record with no id gives a warning in a response, and none in a request", (t) => {
  const warningsOf = (as) => {
    const warnings = [];
    toDocument(plain, [ada, { type: "users" }], { as, onWarning: (warning) => warnings.push(brief(warning)) });
    return warnings;
  };
  t.deepEqual([warningsOf("response"), warningsOf("create")], [["id-required /data/1"], []]);
});

for (const malformed of [null, [], { data: {} }]) {
  test(`the relationship ${JSON.stringify(malformed)} is empty in a response, mended by normalize, and refused otherwise`, (t) => {
    const input = withRelationships({ boss: malformed, teams: malformed });
    const { data, warnings } = fromDocument(plain, input);
    t.deepEqual([data.boss, data.teams, warnings.length], [null, [], 2]);
    t.deepEqual(normalize(plain, input), withRelationships({ boss: { data: null }, teams: { data: [] } }));
    for (const options of [{ strict: true }, { as: "update" }]) t.throws(() => fromDocument(plain, input, options));
  });
}

test("midnight in UTC is a date, and no other time is", (t) => {
  const read = (born, options) =>
    fromDocument(plain, { data: { ...document.data, attributes: { born } } }, options).data.born;
  for (const time of ["T00:00:00.000Z", "T00:00:00", "T00:00+00:00"]) t.is(read(`2020-01-02${time}`), "2020-01-02");
  for (const time of ["T00:00:01Z", "T00:00:00.001Z", "T00:00:00+02:00"]) t.throws(() => read(`2020-01-02${time}`));
  t.throws(() => read("2021-02-30T00:00:00Z"));
  t.throws(() => read("2020-01-02T00:00:00Z", { strict: true }));
});

test("an id past 2^53 is whole from text, and refused once JSON.parse has had it", (t) => {
  const message = /Pass the JSON text itself/;
  for (const id of ["9007199254740993", "9007199254740992"]) {
    const text = `{"data":{"type":"users","id":1,"relationships":{"boss":{"data":{"type":"users","id":${id}}}}}}`;
    t.is(fromDocument(plain, text).data.boss.id, `${EX}users/${id}`);
    for (const read of [fromDocument, normalize]) t.throws(() => read(plain, JSON.parse(text)), { message });
    for (const write of [toDocument, toQuads]) t.throws(() => write(plain, { ...ada, boss: Number(id) }), { message });
  }
});

test("expect gives one record or a list, and refuses the other", (t) => {
  const list = { data: [document.data] };
  t.is(fromDocument(plain, document, { expect: "one" }).data.name, "Ada");
  t.is(fromDocument(plain, list, { expect: "many" }).data[0].name, "Ada");
  for (const [input, expect] of [
    [list, "one"],
    [{ data: null }, "one"],
    [{ meta: {} }, "one"],
    [document, "many"],
  ])
    t.deepEqual(
      faultsOf(t, () => fromDocument(plain, input, { expect })),
      ["invalid-document /data"],
    );
  const unknown = { data: { type: "robots", id: "1" } };
  t.deepEqual(
    faultsOf(t, () => fromDocument(plain, unknown, { expect: "one" })),
    ["unknown-type /data/type"],
  );
});

test("normalize takes a missing id from the endpoint, and refuses another with 409", (t) => {
  const mended = (id) => normalize(plain, { data: { id } }, { type: "users", id: 1 }).data.id;
  t.deepEqual([undefined, null, 1, `${EX}users/1`].map(mended), ["1", "1", "1", `${EX}users/1`]);
  t.like(
    t.throws(() => mended("2")),
    { status: 409, errors: [{ code: "id-conflict" }] },
  );
  t.throws(() => normalize(plain, { data: [] }, { id: 1 }), { message: /one resource object/ });
});

test("records with a cycle become a tree that JSON can hold, and are linked again", (t) => {
  const boss = { id: `${EX}users/2`, type: "users" };
  const user = { ...ada, id: `${EX}users/1`, boss };
  boss.boss = user;
  const { data } = JSON.parse(core.stringify(core.toRecordTree(plain, user)));
  t.deepEqual(data.boss.boss, { id: user.id, type: "users" });
  core.resolveReferences(plain, [data]);
  t.deepEqual(data, user);
});
