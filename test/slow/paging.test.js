import test from "ava";
import { openers } from "../support/stores.js";
import { pageThrough } from "./thirty-thousand.js";

for (const name of ["n3", "quadstore", "Oxigraph over SPARQL"]) {
  test.serial(`${name}: following next through 30,000 resources gives each exactly once`, (t) =>
    pageThrough(t, openers[name]),
  );
}
