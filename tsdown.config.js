import { readFileSync } from "node:fs";
import { defineConfig } from "tsdown";

// `jsonapi-typescript` ships raw source that a user's compiler may refuse, so its types are inlined in ours.
// That source holds only types, and so serves as its own declaration file.
const rawTypes = {
  name: "raw-types",
  load: (id) => (/jsonapi-typescript.index\.d\.ts$/.test(id) ? readFileSync(id.replace(/d\.ts$/, "ts"), "utf8") : null),
};

export default defineConfig({
  entry: {
    index: "src/index.ts",
    rdf: "src/rdf/index.ts",
    describe: "src/describe/index.ts",
    store: "src/store/index.ts",
    server: "src/server/index.ts",
    client: "src/client/index.ts",
    decorators: "src/adapters/decorators/index.ts",
    sequelize: "src/adapters/sequelize.ts",
    loopback: "src/adapters/loopback.ts",
    feathers: "src/adapters/feathers/index.ts",
    cli: "src/cli/main.ts",
  },
  platform: "neutral",
  target: "es2023",
  fixedExtension: false,
  dts: true,
  plugins: [rawTypes],
  deps: { alwaysBundle: ["jsonapi-typescript", "json-typescript"], neverBundle: [/^node:/], onlyBundle: false },
  inputOptions: { checks: { pluginTimings: false }, resolve: { mainFields: ["module", "main"] } },
});
