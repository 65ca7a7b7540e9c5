// Makes the API reference from the doc comments in src. `npm run reference` writes it, and CI runs its examples.
import ts from "typescript";
import config from "../tsdown.config.js";

const NAME = "metatype-jsonapi";

const INTRODUCTION = `# API reference

<!-- Generated from the doc comments by \`npm run reference\`. Change those, and not this file. -->

Every function and class, with an example. The [manual](../README.md#the-manual) explains the options. Where an example
does not define \`metatypes\`, it has those of [\`examples/metatypes.json\`](../examples/metatypes.json).`;

/** The functions and classes of each entry point, with their doc comments. */
export function readExports() {
  const entries = Object.entries(config.entry).filter(([name]) => !/^(?:cli$|generate)/.test(name));
  const options = { allowImportingTsExtensions: true, module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    options,
  );
  const checker = program.getTypeChecker();
  return entries.flatMap(([entry, file]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (!(symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class))) return [];
      const [first] = symbol.declarations;
      const comment = first.jsDoc
        .at(-1)
        .getText()
        .replace(/^\/\*\*\s*|\s*\*\/$/g, "")
        .replace(/^ ?\* ?/gm, "");
      const [summary, example = ""] = comment.split(/\s*@example\n/);
      const parameters = first.parameters?.map(
        ({ name, questionToken, initializer }) => name.getText() + (questionToken || initializer ? "?" : ""),
      );
      return {
        name: exported.name,
        specifier: entry === "index" ? NAME : `${NAME}/${entry}`,
        title: parameters ? `${exported.name}(${parameters.join(", ")})` : exported.name,
        summary,
        example: example.replace(/^```ts\n|\n```$/g, ""),
      };
    }),
  );
}

/** An example with the imports that it needs of this package. */
export function withImports(example, exports) {
  const used = exports.filter(({ name }) =>
    new RegExp(`(?<![.\\w])${name}\\(|(?:instanceof|fetch:) ${name}\\b`).test(example),
  );
  const lines = [...new Set(used.map(({ specifier }) => specifier))].map((specifier) => {
    const names = used.filter((each) => each.specifier === specifier).map(({ name }) => name);
    return `import { ${names.sort().join(", ")} } from "${specifier}";\n`;
  });
  return lines.join("") + (example.startsWith("import ") ? "" : "\n") + example;
}

/** The text of docs/reference.md. */
export function toReference(exports) {
  const sections = [...new Set(exports.map(({ specifier }) => specifier))].flatMap((specifier) => [
    `## \`${specifier}\``,
    ...exports
      .filter((each) => each.specifier === specifier)
      .sort((a, b) => a.name.localeCompare(b.name, "en"))
      .map(
        ({ title, summary, example }) =>
          `### \`${title}\`\n\n${summary}\n\n\`\`\`ts\n${withImports(example, exports)}\n\`\`\``,
      ),
  ]);
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}
