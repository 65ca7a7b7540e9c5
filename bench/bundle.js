// The size of the core in a browser bundle, with its one dependency.
import { gzipSync } from "node:zlib";
import { table, verdict } from "./measure.js";
import { load } from "./packages/load.js";

const imports = {
  "every export of the core": "*",
  "`defineMetatypes`, `fromDocument`, `toDocument`, `normalize`, `validate`":
    "{ defineMetatypes, fromDocument, toDocument, normalize, validate }",
};

const rows = Object.entries(imports).map(([title, names]) => {
  const stdin = { contents: `export ${names} from "./dist/index.js";`, resolveDir: process.cwd() };
  const { outputFiles } = load("esbuild").buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
  return { Imported: title, "Minified and gzipped": `${size.toFixed(1)} kB`, Target: `20 kB: ${verdict(size <= 20)}` };
});
table("The bundle", rows);
