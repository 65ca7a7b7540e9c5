// The one style sheet. It stands in each page, and the page's policy allows it by its hash.

/** The text of the style sheet. */
export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --panel: #f5f7fa; --line: #d9dfe7; --text: #1a2230; --quiet: #566275;
  --link: #0b57c2; --edge: #8794a7; --on-link: #fff; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11161e; --panel: #1a212c; --line: #303a49; --text: #e5eaf1; --quiet: #a0adbf;
    --link: #8ab9ff; --edge: #6d7c92; --on-link: #11161e; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif; }
body > * { padding-inline: max(1rem, 50vw - 38rem); }
header { padding-block: .7rem; background: var(--panel); border-bottom: 1px solid var(--line); overflow-wrap: anywhere; }
main { padding-block: 1.5rem 1rem; }
footer { padding-block: 1rem 3rem; }
h1 { margin: 0 0 .25rem; font-size: 1.75rem; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 2rem 0 .6rem; font-size: 1.1rem; }
footer h2 { margin-top: 0; padding-top: 1.2rem; border-top: 1px solid var(--line); }
p { margin: .25rem 0 1rem; overflow-wrap: anywhere; }
a { color: var(--link); text-underline-offset: .15em; text-decoration-thickness: 1px; }
table a, dl a { text-decoration: none; }
a:hover { text-decoration: underline !important; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
code, pre { font: .875rem/1.5 ui-monospace, monospace; overflow-wrap: anywhere; }
pre { margin: 0; padding: .75rem 1rem; background: var(--panel); border-radius: .4rem; white-space: pre-wrap; }
small, .quiet { color: var(--quiet); }
ul { margin: 0; padding: 0; list-style: none; }
li { min-height: 1.5rem; }
.scroll { overflow-x: auto; border: 1px solid var(--line); border-radius: .5rem; }
table { width: 100%; border-collapse: collapse; font-size: .9375rem; }
th, td { padding: .5rem .75rem; text-align: start; vertical-align: top; }
thead th { background: var(--panel); color: var(--quiet); font-size: .875rem; white-space: nowrap; }
tbody tr { border-top: 1px solid var(--line); }
tbody th { min-width: 13rem; font-weight: 600; }
tbody th small { display: block; font-weight: 400; }
tbody th { max-width: 22rem; overflow-wrap: anywhere; }
td a, td code { display: block; width: max-content; max-width: 13rem; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
td bdi { display: block; width: max-content; max-width: 18rem; overflow-wrap: anywhere; }
td :focus-visible { outline-offset: -2px; }
h1 + dl, h1 + ul { margin-top: 1rem; }
.count { min-width: 0; text-align: end; font-variant-numeric: tabular-nums; }
dl { margin: 0; border: 1px solid var(--line); border-radius: .5rem; }
dl > div { display: grid; grid-template-columns: 15rem minmax(0, 1fr); gap: 0 1rem; padding: .5rem .75rem; }
dl > div + div { border-top: 1px solid var(--line); }
dt { color: var(--quiet); overflow-wrap: anywhere; }
dd { margin: 0; overflow-wrap: anywhere; }
dd bdi { white-space: pre-line; }
.bar, form { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; }
.bar { margin-block: .9rem; }
.spread { justify-content: space-between; column-gap: 2rem; }
input, select, button, .button { max-width: 100%; min-height: 2.4rem; padding: .35rem .7rem; border: 1px solid var(--edge);
  border-radius: .4rem; background: var(--page); color: inherit; font: inherit; text-decoration: none; }
button { background: var(--link); border-color: var(--link); color: var(--on-link); cursor: pointer; }
.button { display: inline-block; color: var(--link); }
.chip { padding: .2rem .8rem; border: 1px solid var(--line); border-radius: 1rem; background: var(--panel);
  text-decoration: none; overflow-wrap: anywhere; }
svg { display: block; margin: auto; font-size: 14px; }
svg rect { fill: var(--panel); stroke: var(--edge); }
svg > text { paint-order: stroke; stroke: var(--page); stroke-width: 5px; stroke-linejoin: round; }
svg text { fill: var(--quiet); font-size: 12px; text-anchor: middle; }
svg .name { fill: var(--link); font-size: 14px; font-weight: 600; }
svg path { fill: none; stroke: var(--edge); }
svg marker path { fill: var(--edge); }
svg .extends { stroke-dasharray: 4 4; }
@media (max-width: 40rem) {
  dl > div { grid-template-columns: minmax(0, 1fr); }
  form { width: 100%; }
  form input, form select { flex: 1 1 8rem; min-width: 0; }
}
`;
