import { until } from '../support/real-time.js';
import { drill } from './drill.js';
import { network, TIMERS } from './networks.js';

/** Longer than the drill waits, so that only BFD can find a silent failure in time. */
const deadInterval = '1h';
/** Slow enough for a loaded machine. */
const bfd = { interval: '200ms', multiplier: 10 };

/** Each pair of kinds has a session, o1's on its CPU and o2's on a line card, until they swap. */
export async function bfdSessions(t, runtime) {
  const links = ['o1', 'o2'].flatMap((ours) =>
    ['f', 'b'].flatMap((peer) => [{ ends: [ours, peer] }, { ends: [ours, peer], unnumbered: true }]),
  );
  const offloading = (name, offloaded) => ({
    type: 'router-change',
    routers: [name],
    ospf: { bfd: { offloaded } },
  });
  const scenario = network(
    ['o1', 'o2', 'f', 'b'],
    { links: [...links, { ends: ['f', 'b'] }, { ends: ['o1', 'o2'], delay: '2ms' }] },
    {
      defaults: { router: { ospf: { ...TIMERS, deadInterval, bfd } } },
      events: [
        { at: '1s', type: 'link-down', links: ['o1-f', 'o1-b#2', 'o2-f#2', 'o2-b', 'f-b'], silent: true },
        { at: '2s', type: 'link-change', links: 'all', ospf: { bfd: { interval: '300ms' } } },
        { at: '2s', ...offloading('o1', true) },
        { at: '2s', ...offloading('o2', false) },
        { at: '3s', type: 'link-down', links: ['o1-f#2', 'o2-f', 'o1-o2'], silent: true },
        { at: '4s', type: 'link-up', links: 'all' },
        { at: '5s', type: 'router-down', routers: ['o1'], for: '1s' },
        { at: '7s', type: 'router-down', routers: ['f'], for: '1s' },
      ],
    },
    { o2: { ospf: { bfd: { offloaded: true } } } },
  );
  const byBfd = new Set();
  const heard = (router, { events }) => events.some(({ cause }) => cause === 'BfdDown') && byBfd.add(router);
  const { plan, lab, liveObserver, act, index, converges } = await drill(t, runtime, scenario, { heard });
  const sessionsOf = async (name) => (await lab.inspect(index(name), 'neighbors')) ?? [];
  const shown = async (name, ...argv) => (await lab.exec(index(name), argv)).stdout;
  for (const atMs of new Set(plan.actions.map((each) => each.atMs))) {
    await until('every session is Up', async () => {
      const ours = [...(await sessionsOf('o1')), ...(await sessionsOf('o2'))];
      const birds = await shown('b', 'birdc', 'show bfd sessions');
      return ours.every((row) => row.bfd === 'Up') && !/Down|Init/.test(birds);
    });
    await act(...plan.actions.filter((each) => each.atMs === atMs).map(({ action }) => action));
    await converges(`it converges after the events at ${atMs} ms`);
  }
  const agreed = /eth0\s+Up\s+\S+\s+0\.300\s+3\.000/;
  await until('BIRD has the new timers', async () =>
    agreed.test(await shown('b', 'birdc', 'show bfd sessions')),
  );
  const frrs = await shown('f', 'vtysh', '-c', 'show bfd peers');
  t.match(frrs, /Local timers:\s+Detect-multiplier: 10\s+Receive interval: 300ms/, 'and so has FRR');
  t.same(liveObserver.notConverged(), []);
  t.equal(byBfd.size, 4, 'each kind of router names BFD as a cause');
}
