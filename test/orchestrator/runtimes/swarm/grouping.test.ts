import fc from 'fast-check';
import t from 'tap';
import { crossings, groupRouters } from '../../../../orchestrator/runtimes/swarm/grouping.js';
import { Random } from '../../../../orchestrator/model/random.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const ring = (size, ...steps) =>
  steps.flatMap((step) => range(size).map((each) => [each, (each + step) % size]));

/** The routers are renumbered at random, so that their order gives nothing away. */
function crossingsOf(links, shares) {
  const routers = range(shares.reduce((sum, share) => sum + share));
  const renamed = new Random(7, 'test').sample(routers, routers.length);
  const problem = {
    links: links.map((members) => members.map((router) => renamed[router])),
    sizes: routers.map(() => 0),
    room: shares.map((share) => [share]),
  };
  return crossings(problem.links, groupRouters(problem));
}

t.test('a ring is cut into arcs', async (t) => {
  t.equal(crossingsOf(ring(48, 1), [16, 16, 16]), 3);
  t.equal(crossingsOf(ring(48, 1), [40, 3, 5]), 3);
  t.ok(crossingsOf(ring(48, 1, 5), [16, 16, 16]) <= 3 * (1 + 5));
});

t.test('sites that one link each joins get a host each', async (t) => {
  const site = (first) => ring(10, 1, 2, 3).map((ends) => ends.map((router) => first + router));
  const links = [0, 10, 20, 30].flatMap((first) => [...site(first), [first, (first + 15) % 40]]);
  t.equal(crossingsOf(links, [10, 10, 10, 10]), 4);
});

t.test('a LAN that fits on a host stays there', async (t) => {
  const lans = [0, 8, 16].map((first) => range(8).map((router) => first + router));
  t.equal(crossingsOf([...lans, [0, 8], [9, 16]], [8, 8, 8]), 2);
});

t.test('a grid of 10,000 on 25 hosts is cut within a half of what squares would be', async (t) => {
  const links = range(10_000).flatMap((at) => [
    ...(at % 100 < 99 ? [[at, at + 1]] : []),
    ...(at < 9900 ? [[at, at + 100]] : []),
  ]);
  const found = crossingsOf(links, new Array(25).fill(400));
  t.ok(found <= 1.5 * (2 * 4 * 100), `${found} of ${links.length} links cross`);
});

t.test('every host gets just the routers that it has room for', async (t) => {
  const router = fc.record({ size: fc.nat(2), host: fc.nat(3) });
  const links = fc.array(fc.uniqueArray(fc.nat(29), { minLength: 1, maxLength: 4 }), { maxLength: 50 });
  const property = fc.property(
    fc.array(router, { minLength: 30, maxLength: 30 }),
    links,
    (routers, links) => {
      const sizes = routers.map(({ size }) => size);
      const roomOf = (hostOf) =>
        range(4).map((host) =>
          range(3).map((size) => sizes.filter((own, at) => own === size && hostOf[at] === host).length),
        );
      const room = roomOf(routers.map(({ host }) => host));
      return JSON.stringify(roomOf(groupRouters({ links, sizes, room }))) === JSON.stringify(room);
    },
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 60 }));
});
