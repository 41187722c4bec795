/** Tables with a row for each cable or interface: NetBox's exports, and cabling sheets. */

import { counted } from '../../schema/limits.js';
import { listed, quoted } from '../../schema/wording.js';
import { plainName } from './attributes.js';
import type { EndColumns } from './csv-columns.js';
import type { Table } from './csv-header.js';
import type { Row } from './csv-table.js';
import { isAbsent, type Findings } from './importer.js';
import type { AttributedEdge } from './links.js';

const linesIn = (rows: { line: number }[]): string =>
  `${rows.length > 1 ? 'lines' : 'line'} ${listed(rows.map(({ line }) => String(line)))}`;

/** The rows that join two devices' interfaces. */
export function rowsOfDataCables({ names, body }: Table, columns: EndColumns, found: Findings): Row[] {
  const [type, status] = ['type', 'status'].map((name) => names.map(plainName).indexOf(name));
  const isNetBox = columns.port.some((column) => /^termination/i.test(names[column] ?? ''));
  const devicesOf = ({ cells }: Row): string[] => columns.device.map((column) => cells[column] ?? '');
  const unfit: Record<string, (row: Row) => boolean> = {
    'with no device at one end': (row) => devicesOf(row).some((name) => /^[-–—]?$/.test(name)),
    'with several devices at one end': (row) => isNetBox && devicesOf(row).some((name) => name.includes(',')),
    'for power or a console': ({ cells }) =>
      !found.options.keepAll &&
      ([type, ...columns.portType].some((column) => /^(dcim\.)?(power|console)/i.test(cells[column] ?? '')) ||
        columns.port.some((column) => /^(console|psu ?\d|power)/i.test(cells[column] ?? ''))),
  };
  let rows = body;
  for (const [reason, applies] of Object.entries(unfit)) {
    const dropped = rows.filter(applies);
    const offer = reason.includes('power') ? ' "keepAll": true keeps them.' : '';
    if (dropped.length > 0)
      found.warnings.add(
        `${counted(dropped.length, 'cable')} ${reason} left out, on ${linesIn(dropped)}.${offer}`,
      );
    rows = rows.filter((row) => !applies(row));
  }
  const idle = rows.filter(({ cells }) =>
    /^(planned|decommission|down|disabled|disconnected)/i.test(cells[status] ?? ''),
  );
  if (idle.length > 0)
    found.warnings.add(
      `${counted(idle.length, 'cable')} with a status such as ${quoted(idle[0].cells[status])} kept as working, on ${linesIn(idle)}.`,
    );
  const panels = rows.flatMap((row) =>
    devicesOf(row).filter((_, end) => /(front|rear) ?port/i.test(row.cells[columns.portType[end]] ?? '')),
  );
  if (panels.length > 0)
    found.warnings.add(
      `the table does not say which front port leads to which rear port, so these patch panels became routers: ${listed([...new Set(panels)].map(quoted))}.`,
    );
  return rows;
}

/** "Gi0/1" is "GigabitEthernet0/1", so one spelling of a type stands for all that it is the start of. */
function portNamer(ports: string[]): (port: string) => string {
  const split = (port: string): string[] =>
    /^([a-z]*)(.*)$/s.exec(port.toLowerCase().replace(/\s/g, ''))?.slice(1) ?? [];
  const types = [...new Set(ports.map((port) => split(port)[0]))].slice(0, 100);
  const whole = new Map(
    types.map((type) => {
      const longer = types.filter((other) => other.startsWith(type)).sort((a, b) => b.length - a.length);
      return [
        type,
        type.length > 1 && longer.every((other) => longer[0].startsWith(other)) ? longer[0] : type,
      ];
    }),
  );
  return (port) => {
    const [type, rest] = split(port);
    return (whole.get(type) ?? type) + rest;
  };
}

/**
 * Two rows that name the same interfaces from opposite ends are one cable, and each gives its own end's cost.
 * `ports` has each edge's two interfaces.
 */
export function matchCables(edges: AttributedEdge[], ports: string[][], found: Findings): AttributedEdge[] {
  const nameOf = portNamer(ports.flat());
  const endsOf = (index: number): (string | null)[] =>
    [edges[index].from, edges[index].to].map((router, end) =>
      isAbsent(ports[index][end]) ? null : JSON.stringify([router, nameOf(ports[index][end])]),
    );
  const seen = new Map<string, string>();
  const cableAt = new Map<string | null, string>();
  const shared = new Set<string>();
  const repeated = new Set<AttributedEdge>();
  edges.forEach((edge, index) => {
    const ends = endsOf(index);
    if (ends.includes(null)) return;
    const [direction, values] = [ends.join(), JSON.stringify([...edge.attributes])];
    const cable = (edge.cable = ends.toSorted().join());
    if (seen.get(direction) === values) return void repeated.add(edge);
    ends.forEach((end, side) => {
      if (seen.has(direction) || (cableAt.get(end) ?? cable) !== cable)
        shared.add(`${[edge.from, edge.to][side]} ${ports[index][side]}`);
      cableAt.set(end, cable);
    });
    seen.set(direction, values);
  });
  // A row with one interface belongs to the cable that another row puts there, or else to the next that comes back.
  edges.forEach((edge, index) => {
    const named = endsOf(index).filter((end) => end !== null);
    if (named.length === 1) edge.cable = cableAt.get(named[0]) ?? 'unnamed';
  });
  if (repeated.size > 0)
    found.warnings.add(`a cable that is listed again was kept once, on ${linesIn([...repeated])}.`);
  if (shared.size > 0)
    found.warnings.add(
      `an interface with several cables got a link for each: ${listed([...shared].map(quoted))}. A shared segment belongs in "lans".`,
    );
  found.warnings.add(
    "its interfaces' names were left out. A router's are eth0, eth1 and so on, in the order of its links.",
  );
  return edges.filter((edge) => !repeated.has(edge));
}
