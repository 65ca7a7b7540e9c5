// The compiler's language service, on files of a user's project that has the built package installed.
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import ts from "typescript";

/** Makes the project. The package is a copy, since the compiler would name a linked one by its real path. */
export function createProject() {
  const folder = mkdtempSync(join(tmpdir(), "metatype-types-"));
  const installed = join(folder, "node_modules/metatype-jsonapi");
  mkdirSync(installed, { recursive: true });
  for (const path of ["package.json", "dist"]) cpSync(path, join(installed, path), { recursive: true });
  for (const scope of ["@rdfjs", "@types"])
    symlinkSync(resolve("node_modules", scope), join(folder, "node_modules", scope));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return { folder, remove: () => rmSync(folder, { recursive: true, force: true }) };
}

/** Gives a function that puts some text in the project's one file, with `‸` as the cursor, and tells what an editor would show. */
export function createEditor(folder) {
  const file = join(folder, "user.ts");
  const options = {
    target: "es2023",
    module: "nodenext",
    strict: true,
    declaration: true,
    skipLibCheck: true,
    types: [],
  };
  let [text, version] = ["", 0];
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCurrentDirectory: () => folder,
    getCompilationSettings: () => ts.convertCompilerOptionsFromJson(options, folder).options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => String(name === file ? version : 0),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(name === file ? text : (ts.sys.readFile(name) ?? "")),
  });
  return (source) => {
    [text, version] = [source.replace("‸", ""), version + 1];
    const place = source.indexOf("‸");
    const messageOf = ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n");
    return {
      completions: () => service.getCompletionsAtPosition(file, place, {})?.entries.map(({ name }) => name) ?? [],
      hover: () => ts.displayPartsToString(service.getQuickInfoAtPosition(file, place).displayParts),
      errors: () => {
        const program = service.getProgram();
        return ts.getPreEmitDiagnostics(program, program.getSourceFile(file)).map(messageOf);
      },
    };
  };
}
