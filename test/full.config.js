// What `.ci/run` cuts short or leaves out: the files that heed `support/scale.js`, and the large inputs.
export default {
  files: [
    "test/{large,laws}/**/*.test.js",
    "test/integration/fortune.test.js",
    "test/slow/{jena,laws,query-laws,virtuoso,writers}.test.js",
    "test/store/{sparql-oxigraph,stores}.test.js",
  ],
  timeout: "15m",
  concurrency: 2,
};
