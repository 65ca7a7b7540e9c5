import all from "../ava.config.js";
import long from "./long.config.js";

export default { ...all, files: [...all.files, ...long.files.map((pattern) => `!${pattern}`)] };
