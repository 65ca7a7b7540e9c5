// The suites that start many processes, or that repeat on each store. They need no more set-up than the quick ones.
export default {
  files: [
    "test/cli/{command,contexts,input,pull,pull-service,serve}.test.js",
    "test/docs/blocks.test.js",
    "test/package/imports.test.js",
    "test/store/{sparql-oxigraph,stores}.test.js",
  ],
  timeout: "3m",
};
