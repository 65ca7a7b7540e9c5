import { writeFileSync } from "node:fs";
import { readExports, toReference } from "./reference.js";

writeFileSync("docs/reference.md", toReference(readExports()));
