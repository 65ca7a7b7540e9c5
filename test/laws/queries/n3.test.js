import test from "ava";
import { n3 } from "./engines.js";
import { querySuite } from "./suite.js";

querySuite(test.serial, "n3", n3(), { small: 60 });
querySuite(test.serial, "exclusive n3", n3({ exclusive: true }), { small: 30, large: 3 });
querySuite(test.serial, "exclusive n3 with small indexes", n3({ exclusive: true, indexEntries: 500 }), { large: 2 });
