import { createHash } from 'node:crypto';
import { Html, html } from './html.js';
import type { Content } from './html.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 960px; margin: 0 auto; padding: 24px 16px 64px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 0 0 8px; }
h1.part { margin-top: 56px; font-size: 22px; }
h2 { font-size: 19px; margin: 40px 0 8px; padding-top: 12px; border-top: 1px solid #d9dee5; }
h3 { font-size: 15px; margin: 20px 0 4px; }
p, ul { margin: 6px 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; margin: 10px 0; font-size: 14px; overflow-wrap: normal; }
th, td { padding: 3px 16px 3px 0; border-bottom: 1px solid #e8ebef; vertical-align: top; }
th { color: #566172; font-weight: 600; }
.text { text-align: left; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
figure { margin: 14px 0; }
figcaption, .note { color: #566172; font-size: 13px; }
svg { max-width: 100%; height: auto; }
a { color: #2457a6; }
pre { margin: 10px 0; padding: 8px 12px; background: #f4f6f9; font-size: 13px; white-space: pre-wrap; }
summary { cursor: pointer; color: #2457a6; }
.warning, .advice { padding: 6px 12px; border-left: 4px solid #d98a00; background: #fff7e6; }
.advice { border-color: #2457a6; background: #eef4fc; }
.verdict { font-size: 20px; line-height: 1.35; margin: 14px 0; padding: 12px 16px; border-left: 5px solid #1d8a55; background: #edf8f2; }
.verdict.bad { border-color: #c62f2f; background: #fdeeee; }
.verdict.plain { border-color: #2457a6; background: #eef4fc; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 10px; margin: 14px 0; }
.tiles div { border: 1px solid #d9dee5; border-radius: 6px; padding: 8px 12px; }
.tiles dt { color: #566172; font-size: 13px; }
.tiles dd { margin: 0; font-size: 21px; font-weight: 600; }
.failed { color: #c62f2f; font-weight: 600; }
.bar { display: block; min-width: 56px; padding: 0 4px; }
details { margin: 10px 0; }
button, select { font: inherit; font-size: 13px; color: #2457a6; background: #fff; border: 1px solid #b9c4d3; border-radius: 4px; padding: 2px 9px; cursor: pointer; }
figcaption button { float: right; margin-left: 16px; }
figcaption { display: flow-root; }
.player:not([hidden]) { display: flex; gap: 12px; align-items: end; margin-top: 12px; }
.player .play { width: 64px; }
.track { flex: 1; min-width: 0; }
.track svg { display: block; width: calc(100% - 16px); height: 30px; margin: 0 8px; }
.track input { display: block; width: 100%; margin: 0; accent-color: #2457a6; }
@media print { .control { display: none !important; } figure, tr { break-inside: avoid; } h2 { break-after: avoid; } }
`;

/** One page that needs no network, and may use none. No script can run in it but the one given. */
export function page(title: string, body: Content, script?: string): string {
  const allowed = script
    ? `; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`
    : '';
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'${allowed}"
        />
        <title>${title}</title>
        <style>
          ${new Html(STYLE)}
        </style>
      </head>
      <body>
        <h1>${title}</h1>
        ${body} ${script && new Html(`<script type="module">${script}</script>`)}
      </body>
    </html> `.markup;
}
