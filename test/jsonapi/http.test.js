import test from "ava";
import {
  checkContentType,
  JsonApiError,
  negotiate,
  paginationLinks,
  toErrorDocument,
  toReply,
  validate,
} from "metatype-jsonapi";
import { faultsOf } from "../support/faults.js";
import { MEDIA_TYPE as API } from "../support/http.js";

const supported = { ext: ["urn:e"], profile: ["urn:p"], types: ["text/turtle"] };
const plain = { type: API, ext: [], profile: [] };
const turtle = { ...plain, type: "text/turtle" };

const accepts = [
  [undefined, plain],
  ["*/*", plain],
  ["application/json", plain],
  ["text/html, */*;q=0.8", plain],
  ["TEXT/Turtle;charset=utf-8", turtle],
  ["text/turtle, */*", turtle],
  [`${API};q=0.5, text/*`, turtle],
  [`${API};q=0, */*`, turtle],
  [`${API}; ext="urn:e"; profile="urn:p urn:unknown"`, { type: API, ext: ["urn:e"], profile: ["urn:p"] }],
  [`${API};ext="urn:e";q=0.5, ${API}`, plain],
  [`${API};ext="urn:a,b;c", ${API};charset=utf-8, ${API};q=0.1`, plain],
  [`${API};charset=utf-8, */*`, 406],
  [`${API};ext="urn:e urn:unknown"`, 406],
  ["text/html", 406],
  ["*/*;q=0", 406],
];

for (const [accept, expected] of accepts) {
  test(`Accept: ${accept} gives ${expected.type ?? expected}`, (t) => {
    if (expected === 406)
      t.deepEqual(
        faultsOf(t, () => negotiate(accept, supported)),
        ["not-acceptable Accept"],
      );
    else t.deepEqual(negotiate(accept, supported), expected);
  });
}

test("Content-Type may have a supported extension and any profile", (t) => {
  t.deepEqual(checkContentType(`${API};ext="urn:e";profile="urn:unknown"`, supported), { ...plain, ext: ["urn:e"] });
});

for (const header of [
  undefined,
  "application/json",
  `${API};charset=utf-8`,
  `${API};q=1`,
  `${API};ext="urn:unknown"`,
]) {
  test(`Content-Type: ${header} is a 415`, (t) =>
    t.is(t.throws(() => checkContentType(header, supported)).status, 415));
}

test("a reply is a fetch response in one line, and a URI cannot break out of its header", async (t) => {
  const document = { jsonapi: { ext: ["urn:e", 'urn:"x"\r\ny'] }, meta: {} };
  const reply = toReply(document, { status: 201, headers: { location: "/x" } });
  const response = new Response(reply.body, reply);
  t.deepEqual([response.status, await response.json()], [201, document]);
  t.deepEqual(Object.fromEntries(response.headers), {
    "content-type": `${API};ext="urn:e urn:%22x%22%0D%0Ay"`,
    location: "/x",
  });
});

const pages = [
  ["/a?sort=-b,c", { offset: 0, limit: 10, total: 25 }, "/a?sort=-b,c&page[number]=N&page[size]=10", [1, null, 2, 3]],
  [
    "/a?page[number]=2&page[size]=10",
    { offset: 10, limit: 10, total: 20 },
    "/a?page[number]=N&page[size]=10",
    [1, 1, null, 2],
  ],
  ["/a?page[number]=9", { offset: 80, limit: 10, total: 15 }, "/a?page[number]=N&page[size]=10", [1, 2, null, 2]],
  [
    "http://[::1]/a?page[offset]=3",
    { offset: 3, limit: 10, total: 25 },
    "http://[::1]/a?page[offset]=N&page[limit]=10",
    [0, 0, 13, 23],
  ],
  ["/a", { offset: 0, limit: 10, total: 0 }, "/a?page[number]=N&page[size]=10", [1, null, null, 1]],
];

for (const [url, page, pattern, numbers] of pages) {
  test(`${url} of ${page.total} links to the pages ${numbers}`, (t) => {
    const { self, ...links } = paginationLinks(url, page);
    t.is(decodeURIComponent(self), url);
    t.deepEqual(
      Object.values(links).map((link) => link && decodeURIComponent(link)),
      numbers.map((n) => (n === null ? null : pattern.replace("N", n))),
    );
  });
}

class Gone extends Error {
  statusCode = 410;
}
const hidden = (status) => ({
  status,
  code: "internal-error",
  title: "Internal error",
  detail: "An unexpected error occurred.",
});

const thrown = [
  ["our own error", new JsonApiError([{ code: "a" }, { code: "b" }]), [{ code: "a" }, { code: "b" }]],
  ["a subclass with a statusCode", new Gone("It left."), [{ status: "410", title: "Gone", detail: "It left." }]],
  [
    "a plain object",
    { status: 422, code: 7, source: { pointer: "/data" }, secret: 1 },
    [{ status: "422", code: "7", source: { pointer: "/data" } }],
  ],
  ["an unexpected error", Object.assign(new Error("password"), { code: "ECONN" }), [hidden("500")]],
  ["an error with a 5xx status", Object.assign(new Error("password"), { status: 503 }), [hidden("503")]],
  ["a string", "password", [hidden("500")]],
  ["nothing", undefined, [hidden("500")]],
  ["an array", [{ title: "a" }, new TypeError("password")], [{ title: "a" }, hidden("500")]],
];

for (const [title, error, errors] of thrown) {
  test(`${title} gives a valid error document`, (t) => {
    t.deepEqual(toErrorDocument(error), { errors });
    t.deepEqual(validate(toErrorDocument(error)), []);
  });
}

test("an unexpected error's message is shown on request", (t) => {
  t.deepEqual(toErrorDocument(new TypeError("Oops"), { expose: true }), {
    errors: [{ status: "500", title: "TypeError", detail: "Oops" }],
  });
});

test("faults with several statuses get the most general one", (t) => {
  t.deepEqual(
    [
      ["404", "404"],
      ["404", "422"],
      ["404", "502"],
    ].map((each) => toReply({ errors: each.map((status) => ({ status })) }).status),
    [404, 400, 500],
  );
});
