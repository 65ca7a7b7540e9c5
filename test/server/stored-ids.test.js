import test from "ava";
import { openers } from "../support/stores.js";
import { storedIdsSuite } from "./stored-ids.js";

for (const [name, open] of Object.entries(openers)) storedIdsSuite(test, name, open);
