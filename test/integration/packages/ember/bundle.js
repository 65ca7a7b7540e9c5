import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Bundles the front end for Node, and gives its exports. It takes the production build of WarpDrive. */
export async function loadFrontEnd() {
  const { outputFiles } = await build({
    entryPoints: [here("app.js")],
    bundle: true,
    write: false,
    format: "esm",
    conditions: ["unpkg-deprecated"],
    nodePaths: [here("../node_modules/ember-source/dist/packages")],
    alias: { "@embroider/macros": here("macros.js") },
    footer: { js: "//# sourceURL=front-end.js" },
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
}
