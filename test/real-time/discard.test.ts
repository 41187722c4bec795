import t from 'tap';
import { namespace } from '../support/namespace.js';
import { needsRoot, saved, scratch, STORMLAB, until } from '../support/real-time.js';

const BORDER = {
  routerId: '192.0.2.1',
  areas: [{ id: 1, ranges: ['172.20.0.0/16'] }],
  interfaces: [
    { name: 'uplink', area: 0 },
    { name: 'inside', area: 1 },
    { name: 'outside', area: 1 },
  ],
};
const ADDRESSES = { uplink: '10.9.0.1/30', inside: '172.20.1.1/24', outside: '10.9.1.1/30' };

t.test(
  "a standalone border's blackhole lasts while its range is active, and goes when the router exits",
  needsRoot(),
  async (t) => {
    const place = await namespace(t);
    const ip = (command) => place.run('ip', ...command.split(' '));
    for (const [name, address] of Object.entries(ADDRESSES)) {
      await ip(`link add ${name} type veth peer name ${name}-far`);
      await ip(`address add ${address} dev ${name}`);
      for (const end of [name, `${name}-far`]) await ip(`link set ${end} up`);
    }
    await ip('route add blackhole 198.51.100.0/24');
    const router = place.run(...STORMLAB, 'router', saved(scratch(t), 'border.json', BORDER));
    t.teardown(() => router.kill());
    const discards = async () => /blackhole 172.20.0.0\/16 proto (ospf|188)/.test(await place.routes());

    await until('the range is active', discards);
    t.match((await ip('route get 172.20.1.9')).stdout, /dev inside/, 'its member is still reached');
    await ip('link set inside-far down');
    await until('the route has gone with its only member', async () => !(await discards()));
    await ip('link set inside-far up');
    await until('the range is active again', discards);

    router.kill('SIGTERM');
    t.equal((await router).exitCode, 0);
    t.notOk(await discards());
    t.match(await place.routes(), /blackhole 198.51.100.0/, "another's blackhole stays");
  },
);
