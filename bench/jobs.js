// Each path through the library at one size. `node bench/jobs.js JOB SIZE` prints the mean milliseconds of a call.
import { argv } from "node:process";
import { fromDocument, normalize, streamDocument, toDocument, validate } from "metatype-jsonapi";
import { inferFromDocuments, inferFromQuads } from "metatype-jsonapi/describe";
import { fromQuads, parseRdf, toQuads, writeRdf } from "metatype-jsonapi/rdf";
import { byHand, documentText, metatypes, ourArticles } from "./shape.js";

const document = (size) => JSON.parse(documentText(size));
const typeless = (size) =>
  JSON.parse(
    documentText(size, (type, n) => `${type}-${n}`),
    (key, value) => (key === "type" ? undefined : value),
  );
const quads = (size) => toQuads(metatypes, ourArticles(size));
const syntax = (format) => ({
  [`writeRdf, ${format}`]: [quads, (input) => writeRdf(input, { format })],
  [`parseRdf, ${format}`]: [(size) => writeRdf(quads(size), { format }), (text) => parseRdf(text, { format })],
});

/** For each job, how to make its input and how to run it. */
export const JOBS = {
  // From text to text. On objects alone, a small floor never meets the collector, and so seems to grow a hundredfold.
  floor: [documentText, (text) => JSON.stringify(byHand.write(byHand.read(JSON.parse(text))))],
  toDocument: [ourArticles, (records) => toDocument(metatypes, records)],
  streamDocument: [
    ourArticles,
    async (records) => {
      for await (const _ of streamDocument(metatypes, records));
    },
  ],
  "fromDocument, from text": [documentText, (text) => fromDocument(metatypes, text)],
  "fromDocument, with no types": [typeless, (input) => fromDocument(metatypes, input, { type: "articles" })],
  normalize: [typeless, (input) => normalize(metatypes, input, { type: "articles" })],
  validate: [document, (input) => validate(input)],
  toQuads: [ourArticles, (records) => toQuads(metatypes, records)],
  fromQuads: [quads, (input) => fromQuads(metatypes, input, { type: "articles", include: ["author", "comments"] })],
  ...syntax("turtle"),
  ...syntax("jsonld"),
  inferFromDocuments: [document, (input) => inferFromDocuments([input])],
  inferFromQuads: [quads, (input) => inferFromQuads(input)],
};

if (argv[1].endsWith("jobs.js")) {
  const [make, run] = JOBS[argv[2]];
  const input = await make(Number(argv[3]));
  await run(await make(500));
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < 1500; calls++) await run(input);
  console.log((performance.now() - start) / calls);
}
