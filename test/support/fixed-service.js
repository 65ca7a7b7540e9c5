// Loaded into the command with `--import`. It stands in for a service at a fixed URL, which a stored ledger can name.
// The query of this module's URL is the state of the service: whole, broken or changed.
const state = new URL(import.meta.url).search.slice(1);

const book = (id) => ({
  type: "books",
  id,
  attributes: { title: `Zoë ${id}`, price: 1.5, sold: true, printed: "2020-03-01T10:00:00Z", tags: ["b", "a"] },
  relationships: { sequel: { data: { type: "books", id: "9" } } },
});

const PAGES = {
  "/": { links: { books: "/books" } },
  "/books": state === "changed" ? { data: [] } : { data: [book("1")], links: { next: "/books?page=2" } },
  "/books?page=2": state === "broken" ? undefined : { data: [book("2")] },
};

const realFetch = globalThis.fetch;
globalThis.fetch = async (url, init) => {
  const { origin, pathname, search } = new URL(url);
  if (origin !== "https://api.example") return realFetch(url, init);
  const page = PAGES[pathname + search];
  return page ? Response.json(page) : new Response("", { status: 500 });
};
