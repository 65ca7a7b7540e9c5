import { readFileSync } from "node:fs";
import { defineConfig } from "tsdown";

// `jsonapi-typescript` ships raw source that a user's compiler may refuse, so its types are inlined in ours.
// That source holds only types, and so serves as its own declaration file.
const rawTypes = {
  name: "raw-types",
  load: (id) => (/jsonapi-typescript.index\.d\.ts$/.test(id) ? readFileSync(id.replace(/d\.ts$/, "ts"), "utf8") : null),
};

// Node can require an ES module, so `require` and `import` share one copy of the code, and `instanceof` holds.
// Under `"module": "node16"` TypeScript does not know that, and objects to the re-export that it then follows.
const requireShims = {
  name: "require-shims",
  generateBundle(_, bundle) {
    for (const { isEntry, fileName, name } of Object.values(bundle)) {
      if (!isEntry || /^(cli$|generate)/.test(name) || fileName !== `${name}.js`) continue;
      const emit = (extension, source) => this.emitFile({ type: "asset", fileName: name + extension, source });
      emit(".cjs", `module.exports = require("./${fileName}");\n`);
      emit(".d.cts", `// @ts-ignore Node 20.19 and later can require an ES module.\nexport * from "./${fileName}";\n`);
    }
  },
};

// A user's declaration file may have to name one of the core's types, though the user imports only another entry point.
const coreTypes = {
  name: "core-types",
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle))
      if (/^(?!(index|cli|generate)\.)[a-z]+\.d\.ts$/.test(chunk.fileName))
        chunk.code = `import "./index.js";\n${chunk.code}`;
  },
};

export default defineConfig({
  entry: {
    index: "src/index.ts",
    rdf: "src/rdf/index.ts",
    describe: "src/describe/index.ts",
    store: "src/store/index.ts",
    server: "src/server/index.ts",
    client: "src/client/index.ts",
    mu: "src/mu/index.ts",
    decorators: "src/adapters/decorators/index.ts",
    sequelize: "src/adapters/sequelize/index.ts",
    loopback: "src/adapters/loopback.ts",
    feathers: "src/adapters/feathers/index.ts",
    cli: "src/cli/main.ts",
    generate: "src/generate/index.ts",
    "generate-nothing": "src/generate/nothing.ts",
  },
  platform: "neutral",
  target: "es2023",
  fixedExtension: false,
  dts: true,
  plugins: [rawTypes, requireShims, coreTypes],
  deps: {
    alwaysBundle: ["jsonapi-typescript", "json-typescript"],
    neverBundle: [/^node:/, "#generate"],
    onlyBundle: false,
  },
  inputOptions: { checks: { pluginTimings: false }, resolve: { mainFields: ["module", "main"] } },
});
