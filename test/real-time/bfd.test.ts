import t from 'tap';
import { labOf, needsRuntime, QUICK, until } from '../support/real-time.js';

t.test(
  'a line card keeps its session while the router is frozen, and finds a cut',
  await needsRuntime('netns'),
  async (t) => {
    const bfd = (offloaded) => ({ bfd: { interval: '100ms', multiplier: 10, offloaded } });
    const { lab, plan, converge, act } = await labOf(t, 'netns', {
      topology: {
        routers: ['a', 'b'],
        links: [true, false].map((offloaded) => ({ ends: ['a', 'b'], ospf: bfd(offloaded) })),
      },
      defaults: { router: { ospf: { ...QUICK, deadInterval: '1h' } } },
      events: [{ type: 'link-down', links: ['a-b'], silent: true }],
    });
    const sessions = async () =>
      (await lab.inspect(0, 'neighbors')).map((row) => `${row.interface} ${row.bfd}`);
    await converge();
    await until('both sessions are Up', async () => (await sessions()).join() === 'eth0 Up,eth1 Up');

    const { pid } = lab.processes.routers[1];
    process.kill(pid, 'SIGSTOP');
    try {
      await until("the session on b's CPU fails", async () => !(await sessions()).includes('eth1 Up'));
      await lab.advance(lab.nowMs() + 1500);
      t.same(await sessions(), ['eth0 Up'], 'the offloaded one outlasts another Detection Time');
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    await act(...plan.actions.map(({ action }) => action));
    await converge();
    t.match(await sessions(), [/^eth1/], 'the cut link is given up long before the dead interval');
  },
);
