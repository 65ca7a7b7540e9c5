import test from "ava";
import { storeSuite } from "../store/suite.js";
import { startJena } from "../support/jena.js";

const jena = await startJena();
test.after.always(() => jena.stop());

storeSuite(test.serial, "Jena", jena.open);
