import { readFileSync } from "node:fs";

export const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** Each entry point of package.json: how a user names it, and its built file. */
export const ENTRY_POINTS = Object.entries(manifest.exports)
  .filter(([subpath]) => subpath !== "./package.json")
  .map(([subpath, target]) => ({ specifier: manifest.name + subpath.slice(1), file: target.default }));
