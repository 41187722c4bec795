/** The style sheet of every page. */

const LIGHT =
  '--paper: #fff; --ink: #1c2430; --muted: #566172; --rule: #d9dee5; --shade: #f4f6f9; --bar: #dbe8f7; --blue: #2457a6; --blue-tint: #eef4fc; ' +
  '--green: #1d8a55; --green-tint: #edf8f2; --amber: #d98a00; --amber-tint: #fff7e6; --red: #c62f2f; --red-tint: #fdeeee;';
/** The paper is what the filter below makes of a figure's white. */
const DARK =
  '--paper: #141414; --ink: #dfe3e9; --muted: #a3adbb; --rule: #3a3f47; --shade: #22252a; --bar: #23405f; --blue: #8ab8f5; --blue-tint: #172536; ' +
  '--green: #46c088; --green-tint: #14291f; --amber: #e8a52e; --amber-tint: #30260f; --red: #f58080; --red-tint: #351a1a;';

/** Figures hold no CSS and are saved on white, so the dark theme turns their lightness round and keeps their hues. */
export const STYLE = `
:root { ${LIGHT} }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; ${DARK} }
  figure svg { filter: invert(0.92) hue-rotate(180deg); }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 960px; margin: 0 auto; padding: 24px 16px 64px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 0 0 8px; }
h1.part { margin-top: 56px; font-size: 22px; }
h2 { font-size: 19px; margin: 40px 0 8px; padding-top: 12px; border-top: 1px solid var(--rule); }
h3 { font-size: 15px; margin: 20px 0 4px; }
p, ul { margin: 6px 0; }
a, summary { color: var(--blue); }
summary { cursor: pointer; }
pre { margin: 10px 0; padding: 8px 12px; background: var(--shade); font-size: 13px; white-space: pre-wrap; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; margin: 10px 0; font-size: 14px; overflow-wrap: normal; }
th, td { padding: 3px 16px 3px 0; border-bottom: 1px solid var(--rule); vertical-align: top; }
th { color: var(--muted); font-weight: 600; vertical-align: bottom; }
tr:has(:target) { background: var(--amber-tint); }
:target { scroll-margin-top: 30vh; }
.text { text-align: left; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
th.number { white-space: normal; }
svg a { color: inherit; }
figure { margin: 14px 0; }
figcaption, .note { color: var(--muted); font-size: 13px; }
figcaption { display: flow-root; }
svg { max-width: 100%; height: auto; }
.column { display: none; }
.save { float: right; margin-left: 16px; }
@media screen and (max-width: 800px) {
  table { width: max-content; max-width: 720px; }
  .prose table { width: auto; }
  .prose :is(th, td) { padding-right: 8px; }
  .wide { display: none; }
  .column { display: block; }
  .column svg { width: 100%; max-width: 480px; }
  .save:not([hidden]) { display: block; float: none; margin: 0 0 4px; }
}
.warning, .advice { padding: 6px 12px; border-left: 4px solid var(--amber); background: var(--amber-tint); }
.verdict { font-size: 20px; line-height: 1.35; margin: 14px 0; padding: 12px 16px; border-left: 5px solid var(--green); background: var(--green-tint); }
.verdict.mixed { border-color: var(--amber); background: var(--amber-tint); }
.verdict.bad { border-color: var(--red); background: var(--red-tint); }
.verdict.plain, .advice { border-color: var(--blue); background: var(--blue-tint); }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 10px; margin: 14px 0; }
.tiles div { border: 1px solid var(--rule); border-radius: 6px; padding: 8px 12px; }
.tiles dt { color: var(--muted); font-size: 13px; }
.tiles dd { margin: 0; font-size: 21px; font-weight: 600; }
.failed { color: var(--red); font-weight: 600; }
.bar { display: block; min-width: 56px; padding: 0 4px; }
details { margin: 10px 0; }
button, select { font: inherit; font-size: 13px; color: var(--blue); background: var(--paper); border: 1px solid var(--muted); border-radius: 4px; padding: 2px 9px; cursor: pointer; }
button.moment { font-size: inherit; background: none; border: 0; padding: 0; text-decoration: underline; white-space: nowrap; }
button.moment:disabled { color: inherit; text-decoration: none; cursor: auto; }
.names { max-width: 100%; margin-top: 10px; }
.player:not([hidden]) { display: flex; gap: 12px; align-items: end; margin-top: 12px; }
.player .play { width: 64px; }
.track { flex: 1; min-width: 0; }
.track svg { display: block; width: calc(100% - 16px); height: 30px; margin: 0 8px; }
.track input { display: block; width: 100%; margin: 0; accent-color: var(--blue); }
@media print { .control { display: none !important; } figure, tr { break-inside: avoid; } h2 { break-after: avoid; } }
`;
