import type { Row } from '../../router-image/daemon/api.js';
import { printable } from '../report/terminal.js';
import { formatSeconds } from '../report/verdict.js';
import type { LabDetails, LabSummary, Settled } from './api.js';

/** Columns under their keys, with numbers to the right. A table may have half a million rows. */
export function formatRows(rows: Row[]): string {
  const columns = new Map<string, { width: number; numeric: boolean }>();
  for (const row of rows) {
    for (const [key, value] of Object.entries(row)) {
      const { width, numeric } = columns.get(key) ?? { width: key.length, numeric: true };
      columns.set(key, {
        width: Math.max(width, String(value).length),
        numeric: numeric && typeof value === 'number',
      });
    }
  }
  const line = (cell: (key: string) => string): string =>
    [...columns]
      .map(([key, { width, numeric }]) => cell(key)[numeric ? 'padStart' : 'padEnd'](width))
      .join('  ')
      .trimEnd();
  return printable(
    [line((key) => key), ...rows.map((row) => line((key) => String(row[key] ?? '')))].join('\n'),
  );
}

export function formatLabs(labs: LabSummary[]): string {
  return formatRows(
    labs.map(({ name, runtime, routers, links, lans, upSeconds, converged }) => {
      return {
        lab: name,
        runtime,
        routers,
        links,
        lans,
        up: `${upSeconds} s`,
        converged: converged ? 'yes' : 'no',
      };
    }),
  );
}

function formatComplaints(complaints: Settled['notConverged']): string {
  return printable(
    ['Not converged', ...complaints.map(({ router, reason }) => `  ${router}: ${reason}`)].join('\n'),
  );
}

export function formatDetails(lab: LabDetails): string {
  const ends = lab.linkList.flatMap(({ name, ends }) => ends.map((end) => ({ link: name, ...end })));
  return [
    formatLabs([lab]),
    formatRows(
      lab.routerList.map(({ name, kind, routerId, up }) => ({
        router: name,
        kind,
        routerId,
        state: up ? 'up' : 'down',
      })),
    ),
    ...(ends.length > 0 ? [formatRows(ends)] : []),
    ...(lab.converged ? [] : [formatComplaints(lab.notConverged)]),
  ].join('\n\n');
}

export function formatSettled({ convergenceSeconds, overlapped, notConverged }: Settled): string {
  return convergenceSeconds === null
    ? formatComplaints(notConverged)
    : `Converged in ${formatSeconds(convergenceSeconds)}.${overlapped ? ' The network was also at work on its start or on another event.' : ''}`;
}
