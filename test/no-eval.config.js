// The tests of what calls `#generate`: the mappers, `toQuads` and the JSON parser.
// `test/generate` is left out, since it would compare the general mapper with itself.
export default {
  files: [
    "test/{adapters,incoming,jsonapi,outgoing}/**/*.test.js",
    "test/metatype/values.test.js",
    "test/rdf/{stored-ids,to-quads}.test.js",
    "test/fuzz/{descriptions,documents}.test.js",
    "test/laws/mapping.test.js",
    "test/package/stored.test.js",
    // The client and the server give the mappers options of their own, and run outside Node too.
    "test/client/client.test.js",
    "test/server/{conformance,reading}.test.js",
  ],
  timeout: "3m",
};
