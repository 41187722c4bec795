/** Pairs of routers, in each of which one cause of a lost adjacency is planted. */

export const TIMERS = { helloInterval: '1s', deadInterval: '4s', minLsInterval: '1s', minLsArrival: '100ms' };

const flood = (at, router, count) => ({ at, type: 'inject-externals', routers: [router], count });

/** Each takes the names of its two routers. `a` is to lose `b`, and the last event is to blame. */
export const PLANTS = {
  // 600 LSAs at 10 ms each are 6 s of work, which arrives at once.
  'hellos-queued': (a, b) => ({
    routers: [{ name: a, processing: { lsa: '10ms' } }, b],
    links: [[a, b]],
    events: [flood('1s', b, 600)],
  }),
  // The queue takes two updates of 40 LSAs, each 4 s of work, and is full whenever a Hello comes.
  'hellos-dropped': (a, b) => ({
    routers: [
      { name: a, processing: { lsa: '60ms' }, ospf: { inputQueue: 2 } },
      { name: b, ospf: { retransmitInterval: '1s' } },
    ],
    links: [[a, b]],
    events: [flood('1s', b, 600)],
  }),
  // One SPF run lasts longer than the dead interval.
  'hellos-unsent': (a, b) => ({
    routers: [a, { name: b, processing: { spf: '6s' } }],
    links: [[a, b]],
    events: [{ at: '1s', type: 'link-change', links: [`${a}-${b}`], from: b, cost: 30 }],
  }),
  'hellos-lost': (a, b) => ({
    routers: [a, b],
    links: [[a, b]],
    events: [{ at: '1s', type: 'link-change', links: [`${a}-${b}`], from: b, loss: '99.999%' }],
  }),
  bfd: (a, b) => ({
    routers: [a, b],
    links: [{ ends: [a, b], ospf: { bfd: { interval: '300ms', multiplier: 3 } } }],
    events: [{ at: '1s', type: 'link-change', links: [`${a}-${b}`], from: b, loss: '99.999%' }],
  }),
  // 2,000 LSAs fill 50 updates, and a queue of 10 is high congestion.
  shed: (a, b) => ({
    routers: [
      {
        name: a,
        processing: { lsa: '1ms' },
        ospf: {
          packetPriority: 'hello',
          congestionDetection: { queue: { low: 5, high: 10 } },
          adjacencyShedding: { after: '500ms' },
        },
      },
      b,
    ],
    links: [{ ends: [a, b], ospf: { adjacencyPriority: 'low' } }],
    events: [flood('1s', b, 2000)],
  }),
};

export const scenarioOf = (plants, more = {}) => ({
  topology: {
    routers: plants.flatMap(({ routers }) => routers),
    links: plants.flatMap(({ links }) => links),
  },
  defaults: { router: { ospf: TIMERS } },
  events: plants.flatMap(({ events }) => events),
  duration: '10s',
  ...more,
});
