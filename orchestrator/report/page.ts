import { Html, html } from './html.js';
import type { Content } from './html.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 960px; margin: 0 auto; padding: 24px 16px 64px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 0 0 8px; }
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
summary { cursor: pointer; color: #2457a6; }
.warning, .advice { padding: 6px 12px; border-left: 4px solid #d98a00; background: #fff7e6; }
.advice { border-color: #2457a6; background: #eef4fc; }
`;

/** One page that needs no network, and may use none. */
export function page(title: string, body: Content): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${title}</title>
        <style>
          ${new Html(STYLE)}
        </style>
      </head>
      <body>
        <h1>${title}</h1>
        ${body}
      </body>
    </html> `.markup;
}
