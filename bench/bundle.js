// The size of the core in a browser bundle.
import { gzipSync } from "node:zlib";
import { atMost, table } from "./measure.js";
import { load } from "./packages/load.js";

const imports = [
  ["`defineMetatypes`, `fromDocument`", "{ defineMetatypes, fromDocument }", 16],
  [
    "those, `toDocument`, `normalize`, `validate`",
    "{ defineMetatypes, fromDocument, toDocument, normalize, validate }",
    25,
  ],
  ["every export of the core", "*"],
];

const rows = imports.map(([title, names, target]) => {
  const stdin = { contents: `export ${names} from "metatype-jsonapi";`, resolveDir: process.cwd() };
  const { outputFiles } = load("esbuild").buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
  return {
    Imported: title,
    "Minified and gzipped": `${size.toFixed(1)} kB`,
    Target: target ? `${target} kB: ${atMost(size, target)}` : "none",
  };
});
table("The bundle", rows);
