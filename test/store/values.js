// Dates, read-only values and languages, as every store must give them.
import { things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { id, serveSite } from "../support/site.js";

const patch = (attributes) => ({ data: id("things", "1", { attributes }) });
const ids = ({ data, errors }) => data?.map((each) => each.id).join(" ") ?? errors;
const rows = (predicate, objects) =>
  objects.map((object, index) => `<things/${index + 1}> a :things; ${predicate} ${object}.`).join("\n");

const SPELLINGS = [
  ["dateTime", '"2020-01-02T10:00:00Z"^^xsd:dateTime', "2020-01-02T10:00:00.000Z", "2020-01-02T10:00:00.001Z"],
  ["dateTime", '"2020-01-02T12:00:00+02:00"^^xsd:dateTime', "2020-01-02T10:00:00.000Z", "2020-01-02T12:00:00.000Z"],
  ["decimal", "1.5", "1.500", "1.500000001"],
  ["date", '"2020-01-02Z"^^xsd:date', "2020-01-02T00:00:00.000Z", "2020-01-03"],
];

const THREE = '"Old"@en, "Alt"@de, "Vieux"@fr';

/** A property, what it holds, the value and the `Content-Language` of a PATCH, and what it then holds. */
const WRITES = [
  [{ type: "langString" }, THREE, { de: "Neu" }, "de", '"Old"@en, "Neu"@de, "Vieux"@fr'],
  [{ type: "langString" }, THREE, { de: "Neu", fr: "Neuf" }, "de", '"Old"@en, "Neu"@de, "Neuf"@fr'],
  [{ type: "langString" }, THREE, { de: "Neu" }, undefined, '"Neu"@de'],
  [{ type: "langString" }, THREE, "Neu", "de", '"Old"@en, "Neu"@de, "Vieux"@fr'],
  [{ type: "langString" }, '"Old"@en, "Plain"', { "@none": "New" }, "de", '"Old"@en, "New"'],
  [{ type: "langString", many: true }, THREE, { de: ["A", "B"] }, "de", '"Old"@en, "A"@de, "B"@de, "Vieux"@fr'],
  [{ type: "string", languages: ["de", "en"] }, '"Alt"@de', "New", "en-GB", '"Alt"@de, "New"@en'],
  [{ type: "string", languages: ["de", "en"], many: true }, '"Plain"', ["Neu"], "de", '"Plain", "Neu"@de'],
  [{ type: "string", languages: [] }, '"Old"', "Neu", "de", '"Neu"'],
];

const DISPLAY = {
  label: { type: "string" },
  labels: { type: "langString", predicate: "https://example.org/vocab#label" },
};

export function valueSuite(test, name, open) {
  const it = (title, run) =>
    test(`${name}: ${title}`, (t) =>
      run(t, (properties, data, options) => serveSite(t, { open, data, metatypes: things(properties, {}, options) })));

  it("dates before the year 1 and after 9999 are shown, sorted, filtered and paged by value", async (t, serve) => {
    const days = ["-0400-01-01", "-0044-03-12", "-0044-03-15", "0800-12-25", "12020-01-01", "12020-01-02"];
    const { call } = await serve(
      { day: { type: "date" } },
      rows(":day", days.map((day) => `"${day}"^^xsd:date`).reverse()),
    );
    const shown = [];
    for (let url = "/things?sort=day&page[size]=1&page[after]="; url; ) {
      const { data, links, errors } = await call(`GET ${url}`);
      shown.push(data?.[0].attributes.day ?? errors);
      url = links?.next;
    }
    t.deepEqual(shown, days);
    t.is(ids(await call("GET /things?sort=-day")), "1 2 3 4 5 6");
    t.is(ids(await call("GET /things?filter[day]=-0044-03-15")), "4");
    t.is(ids(await call("GET /things?filter[day][lt]=-0044-03-15")), "5 6");
    t.is(ids(await call("GET /things?filter[day][gt]=9999-12-31")), "1 2");
    t.is(ids(await call("GET /things?filter[day][in]=12020-01-01,-0400-01-01")), "2 6");
    for (const day of ["-0753-04-21", "2020-01-02"])
      t.like(await call("PATCH /things/1", patch({ day })), patch({ day }));
  });

  it("so are times", async (t, serve) => {
    const times = [
      "-0400-01-01T00:00:00Z",
      "-0044-03-15T12:00:00+02:00",
      "-0044-03-15T11:00:00Z",
      "2020-01-01T00:00:00Z",
      "12020-01-01T00:00:00Z",
    ];
    for (const some of [times, times.slice(0, -1)]) {
      const { call } = await serve(
        { time: { type: "dateTime" } },
        rows(
          ":time",
          some.map((time) => `"${time}"^^xsd:dateTime`),
        ),
      );
      const { data, errors } = await call("GET /things?sort=-time");
      t.deepEqual(data?.map(({ attributes }) => attributes.time) ?? errors, some.toReversed());
      t.is(ids(await call("GET /things?filter[time]=-0044-03-15T10:00:00Z")), "2");
      t.is(ids(await call("GET /things?filter[time][lt]=2020-01-01")), "1 2 3");
    }
  });

  it("a read-only value may be sent back in another spelling, and no other value may", async (t, serve) => {
    for (const [type, stored, same, other] of SPELLINGS) {
      const { call, dump } = await serve({ value: { type, readOnly: true } }, rows(":value", [stored]));
      const before = await dump();
      t.is((await call("PATCH /things/1", patch({ value: same }))).status, 200, same);
      t.is((await call("PATCH /things/1", patch({ value: other }))).status, 403, other);
      sameGraph(t, await dump(), before);
    }
  });

  it("so may a time that a hook computes or masks", async (t, serve) => {
    const time = () => "2020-01-01T00:00:00Z";
    const properties = { masked: { type: "dateTime" }, made: { type: "dateTime", predicate: null } };
    const data = rows(":masked", ['"2020-06-05T10:00:00Z"^^xsd:dateTime']);
    const { call, dump } = await serve(properties, data, {
      types: { things: { outgoing: { compute: { masked: time, made: time } } } },
    });
    const echo = new Date(time());
    t.is((await call("PATCH /things/1", patch({ masked: echo, made: echo }))).status, 200);
    sameGraph(t, await dump(), data);
  });

  it("a write with Content-Language leaves the other languages alone", async (t, serve) => {
    for (const [property, before, value, language, after] of WRITES) {
      const { call, dump } = await serve({ label: property }, rows(":label", [before]));
      const { status } = await call(
        "PATCH /things/1",
        patch({ label: value }),
        language && { "content-language": language },
      );
      t.is(status, 200);
      sameGraph(t, await dump(), rows(":label", [after]), JSON.stringify([property, value, language]));
    }
  });

  it("a string that lists its languages is tagged from its first write", async (t, serve) => {
    const { call, dump } = await serve({ label: { type: "string", languages: ["de", "en"] } }, "");
    await call("POST /things", patch({ label: "Haus" }), { "content-language": "de" });
    await call("PATCH /things/1", patch({ label: "House" }), { "content-language": "en" });
    sameGraph(t, await dump(), rows(":label", ['"Haus"@de, "House"@en']));
  });

  it("rows are sorted by the text that is shown, whatever the reader's languages", async (t, serve) => {
    const texts = ['"Zug"@de, "A"@fr, "O"@nl', '"Öl"@de, "M"@de-AT, "Z"@fr', '"B"@de-CH, "Y"@de-AT', '"X"@it, "C"@nl'];
    const { call } = await serve({ label: { type: "string" } }, rows(":label", texts));
    const many = Array.from("abcdefghi", (letter) => `a${letter}-Latn-XA-1996-abcde`).join(",");
    for (const [header, expected] of [
      [undefined, "X Y Zug Öl"],
      ["de-DE,de,fr,nl", "C Y Zug Öl"],
      ["de-CH,it", "B X Zug Öl"],
      [`${many},nl`, "C O Y Öl"],
    ]) {
      const { data, errors } = await call("GET /things?sort=label", undefined, header && { "accept-language": header });
      t.is(data?.map(({ attributes }) => attributes.label).join(" ") ?? errors, expected, header);
    }
  });

  it("long, short and missing texts of any script have their places, also on the pages of a cursor", async (t, serve) => {
    const texts = [
      "10 is a text of more than twenty letters",
      "B",
      "Zoë has a text of more than twenty letters",
      "Öl",
      "é",
      "я",
      "日本",
    ];
    const data = `<things/0> a :things. ${rows(
      ":label",
      texts.map((text) => `"${text}"`),
    )}`;
    for (const label of [{ type: "string" }, { type: "string", languages: [] }]) {
      const { call } = await serve({ label, other: { type: "string" } }, data);
      t.is(ids(await call("GET /things?sort=label")), "0 1 2 3 4 5 6 7");
      const seen = [];
      for (let url = "/things?sort=other,-label&page[size]=1&page[after]="; url; ) {
        const page = await call(`GET ${url}`);
        seen.push(ids(page));
        url = seen.length < 10 && page.links?.next;
      }
      t.is(seen.join(" "), "7 6 5 4 3 2 1 0");
    }
  });

  it("a string on the predicate of a langString shows its own text, or else the chosen language", async (t, serve) => {
    const { call, dump } = await serve(
      DISPLAY,
      rows(":label", ['"Train"@en, "Zug"@de', '"Plain", "Auto"@de', '"Bus"@de']),
    );
    const german = { "accept-language": "de" };
    const { data } = await call("GET /things?sort=label", undefined, german);
    t.deepEqual(
      data.map(({ attributes }) => attributes.label),
      ["Bus", "Plain", "Zug"],
    );
    t.deepEqual(data[2].attributes.labels, { en: "Train", de: "Zug" });

    const edited = patch({ ...data[2].attributes, label: "Bahn" });
    t.is((await call("PATCH /things/1", edited, { "content-language": "de" })).status, 200);
    t.like(await call("PATCH /things/1", patch({ label: null })), patch({ label: "Train" }));
    t.like(await call("PATCH /things/1", patch({ label: "Own" }), german), patch({ label: "Own" }));
    sameGraph(t, await dump(), rows(":label", ['"Own", "Train"@en, "Bahn"@de', '"Plain", "Auto"@de', '"Bus"@de']));
  });

  it("a string borrows no untagged text that a third field on the predicate holds", async (t, serve) => {
    const { predicate } = DISPLAY.labels;
    const properties = {
      ...DISPLAY,
      label: { type: "string", writeOnly: true },
      code: { type: "string", datatype: "urn:x:code", predicate },
    };
    const { call } = await serve(properties, rows(":label", ['"Secret"']));
    t.deepEqual((await call("GET /things/1")).data.attributes, { labels: null, code: null });
  });

  it("a string borrows no text from a langString that the caller may not see", async (t, serve) => {
    const except = (_, { context }) => (context.headers.has("x-admin") ? [] : ["labels"]);
    const { call } = await serve(DISPLAY, rows(":label", ['"Zug"@de']), {
      types: { things: { outgoing: { except } } },
    });
    t.deepEqual((await call("GET /things/1")).data.attributes, { label: null });
    t.is((await call("GET /things/1", undefined, { "x-admin": "1" })).data.attributes.label, "Zug");
  });
}
