import test from "ava";
import { openers } from "../support/stores.js";
import { storeSuite } from "./suite.js";

for (const [name, open] of Object.entries(openers)) storeSuite(test, name, open);
