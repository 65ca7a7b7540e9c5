// What is released is kept for good. After a change that is meant: UPDATE=1 npx ava test/package/api.test.js
import { readFileSync, writeFileSync } from "node:fs";
import test from "ava";
import ts from "typescript";
import { run } from "../support/command.js";
import { ENTRY_POINTS } from "./entry-points.js";

const SNAPSHOT = "test/package/api.txt";

const typesOf = ({ file }) => file.replace(/\.js$/, ".d.ts");
const program = ts.createProgram(ENTRY_POINTS.map(typesOf), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const resolved = (symbol) => (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isOurs = (node) =>
  ts.isSourceFile(statementOf(node).parent ?? node) && !node.getSourceFile().fileName.includes("node_modules/");

const exportsOf = (entry) =>
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry))))
    .sort((a, b) => (a.name < b.name ? -1 : 1));

/** Every declaration that a user can meet, by name. The bundler's `$1` varies, so namesakes are numbered as met. */
const names = new Map();
function nameOf(symbol) {
  if (!names.has(symbol)) {
    const plain = symbol.name.replace(/\$\d+$/, "");
    const namesakes = [...names.values()].filter((name) => name.split("#")[0] === plain).length;
    names.set(symbol, namesakes > 0 ? `${plain}#${namesakes + 1}` : plain);
  }
  return names.get(symbol);
}

function declarationOf(symbol) {
  const rename = (context) =>
    function visit(node) {
      if (!ts.isIdentifier(node)) return ts.visitEachChild(node, visit, context);
      const target = resolved(checker.getSymbolAtLocation(node));
      const name = target?.declarations?.some(isOurs) ? nameOf(target) : node.text.replace(/\$\d+$/, "");
      return ts.factory.createIdentifier(name);
    };
  return symbol.declarations
    .map(statementOf)
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, ts.transform(node, [rename]).transformed[0], node.parent))
    .map((text) => text.replace(/^(export )?(declare )?/, ""))
    .join("\n");
}

function describeLibrary() {
  const entries = ENTRY_POINTS.map((entry) => [entry.specifier, exportsOf(entry).map((it) => [it.name, resolved(it)])]);
  for (const [, symbol] of entries.flatMap(([, exported]) => exported)) nameOf(symbol);
  const exportCount = names.size;
  const sections = entries.map(([specifier, exported]) => [
    `Exports of ${specifier}`,
    exported.map(([name, symbol]) => (name === nameOf(symbol) ? "" : `export as ${name}: `) + declarationOf(symbol)),
  ]);
  // Printing one declaration may meet more, and iterating a Map reaches what is added on the way.
  const reached = new Map();
  for (const [symbol, name] of names) reached.set(name, declarationOf(symbol));
  const unexported = [...reached].slice(exportCount).sort(([a], [b]) => (a < b ? -1 : 1));
  return [
    ...sections,
    ["Error codes, each with its HTTP status", [reached.get("STATUS")]],
    [
      "Not exported, but part of the signatures above",
      unexported.flatMap(([name, text]) => (name === "STATUS" ? [] : text)),
    ],
  ];
}

/** The items under a heading of the help, each with its choices and default, and without its prose. */
function itemsOf(help, heading) {
  const section = help.split("\n\n").find((text) => text.startsWith(`${heading}:`)) ?? "";
  return section
    .split(/\n {2}(?=\S)/)
    .slice(1)
    .map((item) => [item.split(/\s{2,}/)[0], /\((choices|default): .*\)$/.exec(item.replace(/\s+/g, " ").trim())?.[0]])
    .map((parts) => parts.join(" ").trim());
}

async function describeCommand(...path) {
  const { stdout } = await run([...path, "--help"]);
  const subcommands = itemsOf(stdout, "Commands").map((item) => item.split(" ")[0]);
  const nested = await Promise.all(subcommands.filter((name) => name !== "help").map((name) => describeCommand(name)));
  return [[stdout.split("\n")[0], itemsOf(stdout, "Options").sort()], ...nested.flat()];
}

test("the exports, flags and error codes are those of api.txt", async (t) => {
  const sections = [...describeLibrary(), ...(await describeCommand())];
  const text = sections.map(([title, items]) => `## ${title}\n\n${items.join("\n")}\n`).join("\n");
  if (process.env.UPDATE === "1") writeFileSync(SNAPSHOT, text);
  t.is(text, readFileSync(SNAPSHOT, "utf8"), "The public API has changed. If that is meant, run with UPDATE=1.");
});

test("the values that each entry point declares are those that it exports when it runs", async (t) => {
  for (const entry of ENTRY_POINTS) {
    const declared = exportsOf(entry).filter((symbol) => resolved(symbol).flags & ts.SymbolFlags.Value);
    t.deepEqual(
      declared.map(({ name }) => name),
      Object.keys(await import(entry.specifier)),
      entry.specifier,
    );
  }
});
