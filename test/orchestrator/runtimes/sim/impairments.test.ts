import t from 'tap';
import { FRAME_HEADERS } from '../../../../orchestrator/runtimes/sim/frames.js';
import { Port } from '../../../../orchestrator/runtimes/sim/port.js';
import { loadScenarioObject } from '../../../../orchestrator/planner/load.js';
import { Random } from '../../../../orchestrator/model/random.js';
import { Agenda } from '../../../../router-image/agenda.js';
import { judgeTrials, runTrial, TRIALS } from '../../../real-time/trials.js';

const CLEAN = loadScenarioObject({ topology: { generate: 'line', routers: 2 } }).plan.links[0].ends[0]
  .impairment;
const ALL_SPF_ROUTERS = 0xe0000005;

/** Sends a burst from one of the simulator's ports to another. */
function burst({ impairment, count, bytes }) {
  const clock = { nowMs: 0, agenda: new Agenda() };
  const segment = { ports: [], listeners: [] };
  const arrivals = [];
  const owner = {
    interfaceOf: () => ({ address: 0, mtu: 1500, settings: { mechanisms: {} } }),
    arrive: (_, { id }) => arrivals.push({ number: id, ms: clock.nowMs }),
  };
  const end = { carrier: true, interface: 0, impairment: { ...CLEAN, ...impairment } };
  const port = () => new Port(end, () => new Random(1, 'line'), owner, segment, clock);
  segment.ports.push(port(), port());
  for (let id = 1; id <= count; id++)
    segment.ports[0].send({
      id,
      gateway: ALL_SPF_ROUTERS,
      tos: 0,
      bytes: Buffer.alloc(bytes - FRAME_HEADERS),
    });
  while (clock.agenda.firstKey < Infinity) {
    clock.nowMs = clock.agenda.firstKey;
    clock.agenda.take().fire();
  }
  return arrivals;
}

t.test('jitter and reordering are as under netem and the relay', async (t) => {
  const results = {};
  for (const trial of TRIALS) results[trial.name] = await runTrial(trial, () => burst(trial), 1);
  judgeTrials(t, results);
});

t.test('a second copy may be lost, as under netem', async (t) => {
  // One of the two always arrives, and the other if it is spared twice. Five standard deviations are 61.
  const { length } = burst({ impairment: { duplicate: 1, loss: 0.5 }, count: 800, bytes: 64 });
  t.ok(Math.abs(length - 1000) <= 61, `${length} arrivals of 800 packets`);
});
