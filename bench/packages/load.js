import { createRequire } from "node:module";

/** Loads one of the peers, which are installed in this folder alone. */
export const load = createRequire(import.meta.url);

/** Loads one that works only as an ES module. */
export const loadModule = (name) => import(name);
