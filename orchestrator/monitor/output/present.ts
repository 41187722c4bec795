import { writeWhole } from '../../files/write.js';
import { printable } from '../../report/terminal.js';
import type { Analysis } from '../analysis/analysis.js';
import { analysisText } from './terminal.js';

export interface Presentation {
  json?: boolean;
  /** Changes have been printed as JSON lines, which a summary would spoil. */
  ndjson?: boolean;
  html?: string;
}

/** Lists of numbers stay on one line. */
export function analysisJson(analysis: Analysis): string {
  return jsonPieces(analysis).join('');
}

/** The topology can be most of the text, and has no such list, so it is spared the copying. */
function jsonPieces({ topology, ...rest }: Analysis): string[] {
  const head = JSON.stringify(rest, null, 2).replace(/\[\n[\d\s,.e+-]+\]/g, (list) =>
    list.replace(/\s/g, ''),
  );
  return [head.slice(0, -'\n}'.length), ',', JSON.stringify({ topology }, null, 2).slice('{'.length), '\n'];
}

/** The monitor's files of a run folder. */
export async function filesOf(analysis: Analysis): Promise<['monitor.json' | 'monitor.html', string][]> {
  const { analysisPage } = await import('./page.js');
  return [
    ['monitor.json', analysisJson(analysis)],
    ['monitor.html', analysisPage(analysis)],
  ];
}

export async function present(analysis: Analysis, { json, ndjson, html }: Presentation): Promise<void> {
  if (!ndjson)
    for (const piece of json ? jsonPieces(analysis) : [analysisText(analysis)]) process.stdout.write(piece);
  for (const warning of analysis.warnings) console.error(printable(`Warning: ${warning}`));
  if (html === undefined) return;
  writeWhole(html, (await import('./page.js')).analysisPage(analysis));
  console.error(printable(`The report is in ${html}`));
}
