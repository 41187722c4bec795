import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../support/real-time.js';
import { drill } from './drill.js';
import { network, TIMERS } from './networks.js';

/** Where FRR 8, FRR 10, BIRD and their clients write. */
const PLACES = ['/etc/frr', '/run/frr', '/run/bird', '/var/lib/frr', '/var/tmp/frr', '/.history_frr'];
const RESTART_NOTES = ['/run/frr/ospfd-gr.json', '/var/lib/frr/ospfd.json'];

function listing(path) {
  const stat = statSync(path, { throwIfNoEntry: false });
  if (!stat) return [];
  const inside = stat.isDirectory() && process.getuid() === 0 ? readdirSync(path) : [];
  return [`${path} ${stat.mtimeMs}`, ...inside.flatMap((name) => listing(join(path, name)))];
}

/** What one FRR notes of its restart is seen by no other router nor by the host, and does not outlive a crash. */
export async function privateState(t, runtime) {
  const before = PLACES.flatMap(listing);
  const scenario = network(['f1', 'f2', 'b'], {
    links: [
      ['f1', 'f2'],
      ['f2', 'b'],
    ],
  });
  const ospf = { ...TIMERS, gracefulRestart: true };
  const { lab, act, converges } = await drill(t, runtime, { ...scenario, defaults: { router: { ospf } } });
  async function notesRestart(router) {
    const { stdout } = await lab.exec(router, ['cat', ...RESTART_NOTES]);
    return stdout.includes('timestamp');
  }
  await lab.exec(0, ['vtysh', '-c', 'write memory']);
  await act({ type: 'command', router: 0, command: { type: 'prepare-restart' } });
  await until('f1 has noted its restart', () => notesRestart(0));
  t.notOk(await notesRestart(1), 'the other FRR has no such note');
  t.notOk(await notesRestart(2), 'nor has BIRD');
  await act({ type: 'command', router: 0, command: { type: 'lose-database' } });
  await until('f1 answers again', () => lab.inspect(0, 'neighbors'));
  const { stdout } = await lab.exec(0, ['vtysh', '-c', 'show ip ospf database router self-originate']);
  t.match(
    stdout,
    /LS Seq Number/,
    'after a crash it originates its router-LSA, as it would not while restarting',
  );
  await converges('it converges after the crash');
  await lab.stop();
  t.same(PLACES.flatMap(listing), before, "the host's folders are as they were");
}
