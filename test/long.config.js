// The suites that take longest. They need no more set-up than the quick ones.
export default {
  files: [
    // These start many processes.
    "test/cli/{command,contexts,input,pull,pull-service,serve}.test.js",
    "test/docs/{blocks,conformance}.test.js",
    "test/package/stored-pull.test.js",
    // These run the TypeScript compiler.
    "test/describe/schemas.test.js",
    "test/package/{api,imports}.test.js",
    "test/types/*.test.js",
    // These compare the server with a model, or repeat on each store.
    "test/laws/{queries,server}/n3.test.js",
    "test/store/{sparql-oxigraph,stores}.test.js",
  ],
  timeout: "3m",
};
