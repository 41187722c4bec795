/** Rocketfuel's inferred weights and latencies: two files, each with a line for each direction of a link. */

import { basename, dirname, join } from 'node:path';
import { counted, LIMITS } from '../../schema/limits.js';
import { listed, quoted } from '../../schema/wording.js';
import { linesOf, type Findings, type Importer } from './importer.js';
import { addEdges } from './links.js';

interface Row {
  from: string;
  to: string;
  line: number;
  value: string;
}

function rowsOf(text: string, found: Findings): Row[] {
  const rows: Row[] = [];
  for (const { line, text: content } of linesOf(text)) {
    if (content[0] === '#') continue;
    const [from, to, value, more] = content.split(/\s+/, 4);
    if (value === undefined || more !== undefined)
      found.error(line, 'a line here has three parts: two routers and a number.');
    else if (rows.push({ from, to, line, value }) > 2 * LIMITS.links) break;
  }
  return rows;
}

export const rocketfuel: Importer = {
  format: 'rocketfuel',
  extensions: ['.intra'],
  recognises: () => false,
  read(text, found) {
    const { file } = found;
    const isLatencies = basename(file).includes('latencies');
    const [own, other] = isLatencies ? ['latencies', 'weights'] : ['weights', 'latencies'];
    const otherFile = join(dirname(file), basename(file).replace(own, other));
    const otherText = basename(file).includes(own) ? found.companion(otherFile) : null;
    const measure = ({ value, line }: Row, kind: string): { weight?: number; delayMs?: number } =>
      kind === 'weights'
        ? { weight: found.number(value, 'weight', line) }
        : { delayMs: found.delayMs(value, 'delay_ms', line) };
    found.file = otherFile;
    const others = new Map(
      rowsOf(otherText ?? '', found).map((row) => [`${row.from} ${row.to}`, measure(row, other)]),
    );
    found.file = file;
    let unmatched = 0;
    const edges = rowsOf(text, found).map((row) => {
      const { from, to, line } = row;
      const more = others.get(`${from} ${to}`) ?? others.get(`${to} ${from}`);
      if (!more) unmatched++;
      found.addEnds(row);
      return { from, to, line, directed: true, ...measure(row, own), ...more, attributes: new Map() };
    });
    addEdges(found, edges, { isFixed: true });
    for (const { from, to } of edges)
      for (const pair of [`${from} ${to}`, `${to} ${from}`]) others.delete(pair);
    if (others.size > 0)
      found.warnings.add(
        `${counted(others.size, 'line')} of ${basename(otherFile)} left out, for links that only it has: ${listed([...others.keys()].map(quoted), 4)}.`,
      );
    if (otherText === null)
      found.warnings.add(`there is no ${other}.intra beside it, so its links have no ${other}.`);
    else if (unmatched > 0)
      found.warnings.add(`${basename(otherFile)} has nothing for ${counted(unmatched, 'line')} of it.`);
  },
};
