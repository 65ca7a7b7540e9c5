import test from "ava";
import { openers } from "../../support/stores.js";
import { lawSuite } from "./suite.js";

lawSuite(test.serial, "n3", openers.n3, { cases: 120, namedGraphs: true });
