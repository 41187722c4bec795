import { writeWhole } from '../../experiments/files.js';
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
  const text = JSON.stringify(analysis, null, 2);
  return `${text.replace(/\[\n[\d\s,.e+-]+\]/g, (list) => list.replace(/\s/g, ''))}\n`;
}

/** For a run folder. */
export async function filesOf(analysis: Analysis): Promise<['monitor.json' | 'monitor.html', string][]> {
  const { analysisPage } = await import('./page.js');
  return [
    ['monitor.json', analysisJson(analysis)],
    ['monitor.html', analysisPage(analysis)],
  ];
}

export async function present(analysis: Analysis, { json, ndjson, html }: Presentation): Promise<void> {
  if (!ndjson) process.stdout.write(json ? analysisJson(analysis) : analysisText(analysis));
  for (const warning of analysis.warnings) console.error(printable(`Warning: ${warning}`));
  if (html === undefined) return;
  writeWhole(html, (await import('./page.js')).analysisPage(analysis));
  console.error(printable(`The report is in ${html}`));
}
