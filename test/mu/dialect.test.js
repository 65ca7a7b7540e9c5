import test from "ava";
import { openers } from "../support/stores.js";
import { behindProxy } from "./proxy.js";
import { muReads } from "./reads.js";
import { muWrites } from "./writes.js";

for (const [engine, open] of [
  ["n3", openers.n3],
  ["a proxy", behindProxy],
]) {
  muReads(test, engine, open);
  muWrites(test, engine, open);
}
