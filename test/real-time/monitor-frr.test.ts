import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { namespace } from '../support/namespace.js';
import { needs } from '../support/needs.js';
import { STORMLAB, needsRoot, scratch, until } from '../support/real-time.js';

const FRR = '/usr/lib/frr';
const TIMERS =
  ' ip ospf area 0\n ip ospf hello-interval 1\n ip ospf dead-interval 6\n ip ospf retransmit-interval 3';

/** f1 and f2 are designated and backup on the LAN, and f1 has a link to the monitor, under MD5. */
const configOf = (n) => `
interface lan
${TIMERS}
 ip ospf priority ${[0, 2, 1, 0][n]}
interface spur
${TIMERS}
 ip ospf network point-to-point
 ip ospf authentication message-digest
 ip ospf message-digest-key 7 md5 secret
router ospf
 ospf router-id ${n}.${n}.${n}.${n}
 redistribute kernel
 timers throttle lsa all 0
 timers lsa min-arrival 0
`;

const batch = async (place, lines) => {
  const { exitCode, stderr } = await place.run('sh', '-c', 'echo "$0" | ip -batch -', lines.join('\n'));
  if (exitCode !== 0) throw new Error(stderr);
};

/** FRR keeps state in folders that no flag moves, so each daemon gets empty ones in a mount namespace. */
const PRIVATELY = [
  ...['unshare', '--mount', 'sh', '-c'],
  'for each in /run /var/tmp /var/lib; do mount -t tmpfs tmpfs $each || exit; done; exec "$@"',
  'sh',
];

async function startFrr(t, place, folder, n) {
  mkdirSync(folder);
  chmodSync(folder, 0o777);
  writeFileSync(join(folder, 'zebra.conf'), '');
  writeFileSync(join(folder, 'ospfd.conf'), configOf(n));
  for (const name of ['zebra', 'ospfd']) {
    const files = ['-f', `${folder}/${name}.conf`, '-i', `${folder}/${name}.pid`, '-z', `${folder}/zserv`];
    const daemon = place.run(...PRIVATELY, join(FRR, name), ...files, '--vty_socket', folder, '-P', '0');
    t.teardown(() => (daemon.kill('SIGKILL'), daemon));
    await until(`${name} is up`, () => existsSync(`${folder}/${name}.vty`));
  }
  const ask = async (...commands) =>
    (
      await execa('vtysh', ['--vty_socket', folder, ...commands.flatMap((command) => ['-c', command])], {
        env: { HOME: folder },
      })
    ).stdout;
  const neighbors = async () =>
    Object.entries(JSON.parse(await ask('show ip ospf neighbor json')).neighbors).map(
      ([id, [each]]) => `${id} ${(each.nbrState ?? each.state).split('/')[0]}`,
    );
  const unacknowledged = async () => {
    const [each] = JSON.parse(await ask('show ip ospf neighbor json')).neighbors['10.0.1.2'];
    return each.linkStateRetransmissionListCounter ?? each.retransmitCounter;
  };
  return { ...place, neighbors, unacknowledged };
}

t.test(
  'the monitor follows FRR on a LAN and on a point-to-point link, and no route changes',
  { ...needsRoot(), ...needs(existsSync(join(FRR, 'ospfd')) ? null : 'frr is not installed') },
  async (t) => {
    const folder = scratch(t);
    chmodSync(folder, 0o755);
    const [post, ...places] = await Promise.all([0, 1, 2, 3].map(() => namespace(t)));
    await batch(post, [
      'link add name wire up type bridge',
      'address add 10.0.0.9/24 dev wire',
      ...places.map(
        ({ pid }, at) => `link add name port${at} master wire up type veth peer name lan netns ${pid}`,
      ),
      `link add name spur up type veth peer name spur netns ${places[0].pid}`,
      'address add 10.0.1.2/30 dev spur',
    ]);
    await batch(places[0], ['address add 10.0.1.1/30 dev spur', 'link set spur up']);
    const routers = await Promise.all(
      places.map(async (place, at) => {
        await batch(place, ['link set lo up', `address add 10.0.0.${at + 1}/24 dev lan`, 'link set lan up']);
        await batch(place, [`route add blackhole 20.0.${at + 1}.0/24`]);
        return startFrr(t, place, join(folder, `f${at + 1}`), at + 1);
      }),
    );
    const [f1, f2, f3] = routers;
    const tables = () =>
      Promise.all(routers.map(async ({ routes }) => (await routes()).replace(/ nhid \d+/g, '')));
    const has = (table, ...prefixes) => prefixes.every((prefix) => table.includes(prefix));
    await until('FRR has converged', async () =>
      (await tables()).every((table) => has(table, '20.0.1.0', '20.0.2.0', '20.0.3.0', '10.0.1.0')),
    );
    const before = await tables();

    // The partial adjacency runs as a listener of its own, and the silent one inside the aggregator.
    const feed = join(folder, 'feed.sock');
    const start = (...flags) => {
      const child = post.run('env', 'STORMLAB_OSPF_KEY=secret', ...STORMLAB, 'monitor', ...flags);
      let said = '';
      child.stderr.on('data', (text) => (said += text));
      t.teardown(() => child.kill('SIGKILL'));
      return {
        child,
        says: (text) =>
          until(`it says "${text}"`, () => said.includes(text)).catch((error) =>
            t.fail(`${error.message}:\n${said}`),
          ),
      };
    };
    await start('--partial', 'spur', '--auth', 'md5', '--key-id', '7', '--serve', feed).says('Serving');
    const { child, says } = start('--interface', 'wire', '--from', feed, '--json');
    await says('Listening on');
    await until('f1 is Loading', async () => (await f1.neighbors()).includes('10.0.1.2 Loading'));

    await batch(f3, ['route add blackhole 30.0.0.0/8']);
    await says('3.3.3.3 announced external 30.0.0.0/8');
    await batch(f3, ['route del blackhole 30.0.0.0/8']);
    await says('3.3.3.3 withdrew external 30.0.0.0/8');
    await until('the route has gone', async () => !(await tables()).join().includes('30.0.0.0'));
    t.same(await tables(), before, 'the routes are as they were');
    t.same(
      (await f2.neighbors()).sort(),
      ['1.1.1.1 Full', '3.3.3.3 Full'],
      'nobody on the LAN knows of the monitor',
    );
    await until('the listener has acknowledged everything', async () => (await f1.unacknowledged()) === 0);
    t.ok((await f1.neighbors()).includes('10.0.1.2 Loading'));

    await batch(post, ['link set port2 down']);
    await says('3.3.3.3 left LAN 10.0.0.0/24');
    child.kill('SIGINT');
    const { stdout, exitCode } = await child;
    const { vantages, topology, warnings } = JSON.parse(stdout);
    t.equal(exitCode, 130);
    t.same(warnings, []);
    const at = (name) => vantages.find(({ vantage }) => vantage.endsWith(name));
    t.match(at('wire'), { lsas: { external: { first: 1 } }, lan: { subnet: '10.0.0.0/24' } });
    t.ok(
      at('wire').lsas.external.change >= 1 && at('spur').lsas.external.change >= 1,
      'both heard the withdrawal',
    );
    t.same(
      topology.routers.map(({ router, externals }) => [router, externals.length]),
      [1, 2, 3].map((n) => [`${n}.${n}.${n}.${n}`, 1]),
    );
    t.match(topology, { links: { length: 0 }, lans: [{ ends: { length: 2 } }] }, 'the listener is in no LSA');
  },
);
