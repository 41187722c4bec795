import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { Html, html } from './html.js';
import type { Content } from './html.js';
import { STYLE } from './style.js';

function browserScript(): string {
  const extension = extname(import.meta.url);
  const text = readFileSync(new URL(`browser${extension}`, import.meta.url), 'utf8');
  if (extension !== '.ts') return text;
  const esbuild = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  return esbuild.transformSync(text, { loader: 'ts' }).code;
}

/** One page that needs no network, and may use none. No script can run in it but its own. */
export function page(title: string, body: Content): string {
  const script = browserScript();
  const digest = createHash('sha256').update(script).digest('base64');
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'"
        />
        <title>${title}</title>
        <style>
          ${new Html(STYLE)}
        </style>
      </head>
      <body>
        <h1>${title}</h1>
        ${body} ${new Html(`<script type="module">${script}</script>`)}
      </body>
    </html> `.markup;
}
