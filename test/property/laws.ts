/** What must hold of any scenario's figures. Each law gives pairs of values that must be equal. */

import { join } from 'node:path';
import { simulate } from '../support/simulate.js';

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const highest = (rows, column) => Math.max(...rows.map((row) => row[column]));
const isLoss = ({ type, loss }) => type === 'adjacency' && loss;
const TOTALS = [
  'adjacencyLosses',
  'retransmissions',
  'packetsSent',
  'lsasOriginated',
  'spfRuns',
  'routeChanges',
];
const SO_FAR = [...TOTALS, 'cpuSeconds', 'coreSeconds', 'prefixOutageSeconds', 'trafficLostBytes'];
const PEAKS = ['peakDispersion', 'peakPairsCutOff', 'peakPairsLooping'];

/** All that a run says, but for its timeline and what it took on the wall clock. */
const figuresOf = ({ result, log }) => ({ ...result, environment: null, log });

/** The figures that Hellos and refreshes do not add to. */
function figuresOfEvents({ result: { metrics, events, timeZeroSeconds }, rows }) {
  const growing =
    /^(packets|lsas|flooding|cpu|core|retransmissions|peakDispersion|peakQueueDepth|trafficAvailability)/;
  const last = rows.at(-1);
  // Where what is left of the areas gives a pair no route, its outage lasts as long as the run.
  const lasts = (name) =>
    (name === 'prefixOutageSeconds' && last.peakPrefixOutages > 0) ||
    (/[tT]raffic/.test(name) && last.peakLostBitsPerSecond > 0) ||
    (/CutOff|cutOff|[lL]oop/.test(name) && last.pairsCutOff + last.pairsLooping > 0);
  const kept = Object.entries(metrics).filter(([name]) => !growing.test(name) && !lasts(name));
  return { timeZeroSeconds, events, ...Object.fromEntries(kept) };
}

function withIsland(scenario, events) {
  const { routers, links } = scenario.topology;
  const island = { name: 'island', ends: ['x', 'y'], subnet: '172.31.0.0/24' };
  return {
    ...scenario,
    topology: { ...scenario.topology, routers: [...routers, 'x', 'y'], links: [...links, island] },
    events: [...scenario.events, ...events],
  };
}

/** Without damaged packets, slow routers, small queues, shedding or a database limit, a network loses nothing by itself. */
function unstressed(scenario) {
  const routers = scenario.topology.routers.map((router) => ({
    ...router,
    processing: null,
    ospf: { ...router.ospf, inputQueue: 2000, adjacencyShedding: false },
  }));
  const events = scenario.events.filter((event) => !('loss' in event) && !event.ospf?.databaseLimit);
  return { ...scenario, topology: { ...scenario.topology, routers }, events };
}

export const LAWS = {
  'a converged network has no dispersion': ({ run }) => [
    run.metrics.converged && run.rows.at(-1).dispersion > 0,
    false,
  ],

  'the sample interval changes no figure': async ({ scenario, run, seed }) => [
    figuresOf(await simulate({ ...scenario, sampleInterval: ['70ms', '250ms', '7s', '1m'][seed % 4] })),
    figuresOf(run),
  ],

  'monitors and captures change no figure': async ({ scenario, run, folder }) => {
    const { links, lans } = scenario.topology;
    const monitors = [{ link: links[0].name }, ...lans.map(({ name }) => ({ lan: name }))];
    const captureFiles = run.plan.links.map((_, link) => join(folder, `${link}.pcap`));
    const watched = await simulate({ ...scenario, monitors }, { captureFiles });
    return [
      [figuresOf(watched), watched.rows],
      [figuresOf(run), run.rows],
    ];
  },

  'a longer duration changes no figure of the events': async ({ scenario, run }) => {
    const seconds = Math.ceil(run.result.durationSeconds);
    const lasting = (duration) => simulate({ ...scenario, timeout: undefined, duration: `${duration}s` });
    const [short, long] = [await lasting(seconds + 60), await lasting(seconds + 200)];
    const before = short.rows.slice(0, -1);
    return [
      [figuresOfEvents(long), long.rows.slice(0, before.length), long.result.events],
      [figuresOfEvents(short), before, run.result.events],
    ];
  },

  'events elsewhere change no loss count': async ({ scenario, run, seed }) => {
    const fixed = { ...scenario, timeout: undefined, duration: `${Math.ceil(run.result.durationSeconds)}s` };
    const elsewhere = [
      { type: 'flap', links: ['island'], silent: seed % 2 === 0, period: '7s', times: 6 },
      { at: '3s', type: 'database-loss', routers: ['x'] },
    ];
    const lossesOf = async (events) =>
      (await simulate(withIsland(fixed, events))).result.byRouter.map((each) => each.adjacencyLosses);
    return [await lossesOf(elsewhere), await lossesOf([])];
  },

  'events explain every loss of a network that is under no stress': async ({ scenario }) => [
    (await simulate(unstressed(scenario))).log.filter(isLoss),
    [],
  ],

  'the totals agree with the timeline': ({ run: { metrics, rows } }) => [
    [
      ...SO_FAR.map((name) => rows.at(-1)[name]),
      ...[...PEAKS, 'queueDepth'].map((name) => highest(rows, name)),
    ],
    [...SO_FAR, ...PEAKS, 'peakQueueDepth'].map((name) => metrics[name]),
  ],

  "the outage is the sum of the routers', but for their rounding": ({ run: { metrics, result } }) => [
    Math.abs(sum(result.byRouter.map((each) => each.prefixOutageSeconds)) - metrics.prefixOutageSeconds) <
      1e-5,
    true,
  ],

  "the traffic's figures are those of its flows, but for their rounding": ({ run: { metrics, result } }) => {
    const { byFlow = [] } = result;
    const [lost, offered] = ['trafficLostBytes', 'offeredBytes'].map((key) =>
      sum(byFlow.map((flow) => flow[key])),
    );
    return [
      [
        Math.abs(lost - metrics.trafficLostBytes) <= byFlow.length,
        Math.abs(offered * (1 - metrics.trafficAvailability) - lost) <= byFlow.length,
        highest(byFlow, 'longestTrafficLossSeconds'),
      ],
      [true, true, metrics.longestTrafficLossSeconds ?? -Infinity],
    ];
  },

  "the totals agree with the log, and with the routers' shares": ({
    run: { metrics, log, result, rows },
  }) => [
    {
      losses: log.filter(isLoss).length,
      spfRuns: log.filter(({ type }) => type === 'spf').length,
      shares: TOTALS.map((name) => sum(result.byRouter.map((router) => router[name]))),
      inOrder: log.every(({ seconds }, index) => seconds >= (log[index - 1]?.seconds ?? 0)),
      end: rows.at(-1).seconds,
    },
    {
      losses: metrics.adjacencyLosses,
      spfRuns: metrics.spfRuns,
      // A lost adjacency belongs to both its routers.
      shares: TOTALS.map((name) => metrics[name] * (name === 'adjacencyLosses' ? 2 : 1)),
      inOrder: true,
      end: result.durationSeconds,
    },
  ],
};
