// Draws boxes and arrows as SVG. dagre finds their places, and is loaded only when a root page is first asked for.
import { type Content, html, type Markup, shortened } from "./markup.ts";

/** A type in the drawing. */
export interface Box {
  readonly name: string;
  readonly url: string;
}

/** The relationships from one type to another. */
export interface Arrow {
  readonly from: string;
  readonly to: string;
  readonly names: readonly string[];
  readonly isSupertype: boolean;
}

interface Point {
  readonly x: number;
  readonly y: number;
}

/** A server cannot measure a text, so its width is guessed from its length. These are in pixels. */
const NAME_CHARACTER = 9;
const LABEL_CHARACTER = 6.8;
const LINE = 15;
const PADDING = 12;

const MAX_LINES = 3;

/** The lines of an arrow's label. */
function linesOf({ names, isSupertype }: Arrow): string[] {
  const lines = [...(isSupertype ? ["extends"] : []), ...names.map((name) => shortened(name, 28))];
  return lines.length > MAX_LINES
    ? [...lines.slice(0, MAX_LINES - 1), `and ${lines.length - MAX_LINES + 1} more`]
    : lines;
}

const widthOf = (lines: readonly string[]): number =>
  Math.max(0, ...lines.map(({ length }) => length * LABEL_CHARACTER));

/** Lines of text, the first of which has its top at a point. */
function drawLines(lines: readonly string[], { x, y }: Point): Content {
  return lines.map(
    (line, index) => html`<text x="${Math.round(x)}" y="${Math.round(y + (index + 0.8) * LINE)}">${line}</text>`,
  );
}

/** A smooth line from the first point to the last, which bends towards those between. */
function curveThrough(points: readonly Point[]): string {
  const spell = ({ x, y }: Point): string => `${Math.round(x)} ${Math.round(y)}`;
  const steps = points.map((point, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${spell(point)}`;
    return `Q${spell(point)} ${spell({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return steps.join("");
}

/** The last drawing. Most callers see the same types, and a layout takes longer than the rest of a page. */
let last: { key: string; drawing: Markup } | undefined;

/** Draws some types. A relationship from a type to itself is written in its box. */
export async function drawDiagram(boxes: readonly Box[], arrows: readonly Arrow[]): Promise<Markup> {
  const key = JSON.stringify([boxes, arrows]);
  if (last?.key === key) return last.drawing;
  const { graphlib, layout } = await import("@dagrejs/dagre");
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: "TB", nodesep: 36, ranksep: 44, edgesep: 22, marginx: 16, marginy: 16 });
  // A type may have any name, and dagre keeps its nodes in plain objects.
  const idOf = (name: string): string => `type ${name}`;
  const between = arrows.filter(({ from, to }) => from !== to);
  const loopsOf = (name: string): string[] =>
    arrows
      .filter(({ from, to }) => from === name && to === name)
      .flatMap((arrow) => linesOf(arrow).map((line) => `↻ ${line}`));
  for (const { name } of boxes) {
    const loops = loopsOf(name);
    const width = Math.max(name.length * NAME_CHARACTER, widthOf(loops)) + 2 * PADDING;
    graph.setNode(idOf(name), { width, height: (loops.length + 1) * LINE + 2 * PADDING });
  }
  for (const arrow of between) {
    const lines = linesOf(arrow);
    graph.setEdge(idOf(arrow.from), idOf(arrow.to), {
      width: widthOf(lines),
      height: lines.length * LINE,
      labelpos: "c",
    });
  }
  layout(graph);

  const drawnArrows = between.map((arrow) => {
    const { points, x = 0, y = 0, height } = graph.edge(idOf(arrow.from), idOf(arrow.to));
    const kind = arrow.isSupertype && "extends";
    const line = html`<path class="${kind}" d="${curveThrough(points)}" marker-end="url(#head)"/>`;
    return { line, label: drawLines(linesOf(arrow), { x, y: y - height / 2 }) };
  });
  const drawnBoxes = boxes.map(({ name, url }) => {
    const { x, y, width, height } = graph.node(idOf(name));
    const top = y - height / 2;
    return html`<a href="${url}"><rect x="${x - width / 2}" y="${top}" width="${width}" height="${height}" rx="7"/>
<text class="name" x="${x}" y="${top + PADDING + 0.8 * LINE}">${name}</text>${drawLines(loopsOf(name), { x, y: top + PADDING + LINE + 3 })}</a>`;
  });
  const { width, height } = graph.graph();
  const drawing = html`<svg width="${Math.ceil(width)}" height="${Math.ceil(height)}">
<marker id="head" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="8" markerHeight="8" orient="auto"><path d="M0 1L10 5L0 9z"/></marker>
${drawnArrows.map(({ line }) => line)}${drawnArrows.map(({ label }) => label)}${drawnBoxes}</svg>`;
  last = { key, drawing };
  return drawing;
}
