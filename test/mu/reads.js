// The dialect's reads, on any store. Each expected value is worked out from library/data.ttl by mu's rules.
import { idsOf, serveLibrary } from "./support.js";

const FILTERS = [
  ["books", "filter[title]=TIDE", "b1"],
  ["books", "filter[title]=kaart", "b3"],
  ["books", 'filter[title]=%26 "sil', "b4"],
  ["books", "filter[title]=.*", ""],
  ["books", "filter[pages]=", "b1 b2 b3"],
  ["books", "filter[pages]=00", "b2 b3"],
  ["books", "filter[type]=poetry", "b1"],
  ["books", "filter[in-print]=false", "b2"],
  ["books", "filter=salt", "b1 b4"],
  ["books", "filter[author]=guild", "b2"],
  ["books", "filter[title]=t&filter[title]=s&filter[pages]=", "b1 b3"],
  ["books", "filter[id]=b2,b4,nothing", "b2 b4"],
  ["books", "filter[:id:]=b5", "b5"],
  ["books", "filter[:uri:]=https://example.org/book3", "b3"],
  ["books", "filter[:uri:]=https://example.org/book6", ""],
  ["books", "filter[type][:uri:]=https://example.org/Poetry", "b1"],
  ["books", "filter[author][:uri:]=https://example.org/ines", "b1 b4"],
  ["books", "filter[author][:id:]=a2,a3", "b1 b3 b4"],
  ["books", "filter[author][:id:]=a4", ""],
  ["books", "filter[author][field][:exact:label]=Verse", "b1 b4"],
  ["books", "filter[topics][:id:]=t1&filter[topics][:id:]=t2", "b2"],
  ["books", "filter[:exact:title]=Tides", "b1"],
  ["books", "filter[:exact:title]=tides", ""],
  ["books", "filter[:exact:title]=Night Charts", ""],
  ["books", "filter[:exact:pages]=400", "b2"],
  ["books", "filter[:exact:in-print]=true", "b1"],
  ["books", 'filter[:exact:keywords]=["moon","salt"]', "b1"],
  ["books", "filter[:not:title]=Tides", "b2 b3 b4 b5"],
  ["books", "filter[:not:pages]=90", "b2 b3 b4 b5"],
  ["books", "filter[:gt:pages]=90", "b2 b3"],
  ["books", 'filter[:lte:price]="12.5"&filter[:gt:price]=8', "b1"],
  ["books", "filter[:gte:added]=2020-03-01", "b1 b3"],
  ["books", "filter[:lt:added]=2020-03-01T11:30:00+02:00", "b2"],
  ["books", "filter[:lte:added]=2021-07-01T00:00:00Z", "b1 b2 b3"],
  ["books", "filter[:lt:issued]=2020-01-01", "b1"],
  ["books", "filter[:has:author]=false", "b1 b2 b3 b4"],
  ["books", "filter[:has-no:topics]=yes", "b4 b5"],
  ["books", "filter[author][:has-no:field]=yes", "b3 b5"],
  ["books", "filter[:or:][title]=zen&filter[:or:][author][:id:]=a1", "b2 b5"],
  ["books", "filter[:or:a][:id:]=b1&filter[:or:a][:id:]=b2&filter[:or:b][title]=alm&filter[:or:b][title]=zen", "b2"],
  ["agents", "reload=true", "a1 a2 a3"],
  ["agents", "filter[field][:id:]=t3,t4", "a1 a2"],
  ["agents", "filter[name]=INÈS", "a2"],
  ["people", "filter[books][topics][label]=sea", "a2"],
  ["agents/a2/books", "filter[title]=salt", "b4"],
];

const SORTS = [
  ["books", "title&filter[:has:price]=yes", "b1 b2"],
  ["books", ":no-case:title", "b2 b3 b4 b1 b5"],
  ["books", "-:no-case:title", "b5 b1 b4 b3 b2"],
  ["books", "-pages", "b3 b2 b1 b4 b5"],
  ["books", "added", "b4 b5 b2 b1 b3"],
  ["books", "-author.name,-id", "b3 b4 b1 b2 b5"],
  ["books", "author", "b5 b2 b1 b4 b3"],
  ["agents", "-books.pages", "a3 a1 a2"],
  ["topics/t1/books", "price", "b2 b1"],
];

export function muReads(test, engine, open) {
  test(`${engine}: each form of filter finds its rows, and counts them`, async (t) => {
    const { call } = await serveLibrary(t, open);
    for (const [path, query, ids] of FILTERS) {
      const { data, meta, text } = await call(`GET /${path}?${query.replaceAll(" ", "%20")}&page[size]=9`);
      t.deepEqual([data && idsOf(data), meta?.count], [ids, ids.split(" ").filter(Boolean).length], `${query} ${text}`);
    }
  });

  test(`${engine}: each form of sort gives its order`, async (t) => {
    const { call } = await serveLibrary(t, open);
    for (const [path, sort, ids] of SORTS)
      t.is(idsOf((await call(`GET /${path}?page[size]=9&sort=${sort}`)).data), ids, sort);
  });

  test(`${engine}: a resource shows its values in mu's forms, and only links for its relationships`, async (t) => {
    const { call } = await serveLibrary(t, open);
    const { data, headers } = await call("GET /books/b1/");
    t.is(headers["content-type"], "application/json");
    t.deepEqual(data, {
      type: "books",
      id: "b1",
      attributes: {
        title: "Tides",
        type: "https://example.org/Poetry",
        pages: 90,
        price: 12.5,
        "in-print": true,
        added: "2020-03-01T09:30:00Z",
        issued: "2019-11-05",
        keywords: ["moon", "salt"],
        motto: { content: "Eb en vloed", language: "nl" },
        uri: "https://example.org/book1",
      },
      relationships: {
        author: { links: { self: "/books/b1/links/author", related: "/books/b1/author" } },
        topics: { links: { self: "/books/b1/links/topics", related: "/books/b1/topics" } },
      },
    });
    t.deepEqual((await call("GET /books/b5")).data.attributes, { title: "Zenith", uri: "https://example.org/book5" });
    t.is((await call("GET /books/b3")).data.attributes.added, "2021-07-01");
    t.like((await call("GET /agents/a3")).data, { type: "people", attributes: { uri: "https://example.org/omar" } });
  });

  test(`${engine}: pages count from 0, and their links leave out the defaults`, async (t) => {
    const { call } = await serveLibrary(t, open);
    const first = await call("GET /books?page[size]=");
    t.is(idsOf(first.data), "b1 b2 b3");
    t.like(first.links, { first: "/books", next: "/books?page[number]=1", prev: undefined });
    const middle = await call("GET /books?sort=id&page[number]=1&page[size]=2");
    t.is(idsOf(middle.data), "b3 b4");
    t.like(middle.links, { prev: "/books?sort=id&page[size]=2", last: "/books?sort=id&page[number]=2&page[size]=2" });
    t.like((await call("GET /books?page[number]=7")).document, { data: [], meta: { count: 5 } });
    t.is(idsOf((await call("GET /topics")).data), "t1 t2 t3 t4");
    t.is(idsOf((await call("GET /topics?page[number]=1")).data), "t4");
  });

  test(`${engine}: linkage shows where include walks, and fields narrows one type`, async (t) => {
    const { call } = await serveLibrary(t, open);
    const { data, included } = await call("GET /books/b1?include=author.books&fields[books]=id,uri&fields[none]=x");
    t.deepEqual(data.attributes, { uri: "https://example.org/book1" });
    t.deepEqual(data.relationships.author.data, { type: "people", id: "a2" });
    t.is(idsOf(included), "a2 b4");
    t.is(idsOf(included[0].relationships.books.data), "b1 b4");
    t.false("data" in included[0].relationships.field);
    t.false("included" in (await call("GET /books/b5?include=author")).document);
  });

  test(`${engine}: a relationship's two URLs both give whole resources`, async (t) => {
    const { call } = await serveLibrary(t, open);
    for (const path of ["/books/b1/author", "/books/b1/links/author"])
      t.like((await call(`GET ${path}`)).data, { id: "a2", attributes: { name: "Inès", born: "1970-05-01" } });
    t.like((await call("GET /agents/a2/field")).data, { type: "genres", id: "t4" });
    t.like((await call("GET /books/b5/author")).document, { data: null });
    t.is(idsOf((await call("GET /books/b2/links/topics")).data), "t1 t2");
  });

  test(`${engine}: what is not there is a 404, and an unknown field is a 400 that names its parameter`, async (t) => {
    const { call } = await serveLibrary(t, open);
    for (const path of ["/none", "/books/none", "/books/a1", "/agents/a4", "/books/b1/none", "/books/none/author"])
      t.is((await call(`GET ${path}`)).status, 404, path);
    for (const name of ["filter[none]", "filter[author][none]", "filter[:near:title]", "filter[a", "sort", "include"])
      t.like(await call(`GET /books?${name}=none`), { status: 400, errors: [{ source: { parameter: name } }] });
  });
}
