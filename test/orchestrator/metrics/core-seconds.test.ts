import t from 'tap';
import { timelineSvg } from '../../../orchestrator/report/pages/timeline.js';
import { simulate } from '../../support/simulate.js';

const storm = (cpu, events = []) => ({
  topology: { generate: 'ring', routers: 8, chords: [3] },
  defaults: { router: { cpu } },
  events: [{ type: 'inject-externals', routers: 'all', count: 8000 }, ...events],
  sampleInterval: '20ms',
});
const near = (found, wanted) => Math.abs(found - wanted) <= 1e-4 * wanted;

t.test('routers never use more of a core than their share, however short the interval', async (t) => {
  const { metrics, rows } = await simulate(storm(0.02));
  const cores = rows
    .slice(1, -1)
    .map((row, index) => (row.coreSeconds - rows[index].coreSeconds) / (row.seconds - rows[index].seconds));
  // Each figure is rounded to a microsecond.
  t.ok(Math.abs(Math.max(...cores) - 8 * 0.02) < 1e-4, 'all eight are busy at the peak');
  t.ok(near(metrics.coreSeconds, 0.02 * metrics.cpuSeconds));

  const svg = timelineSvg([{ rows, colour: 'black' }], { events: [] });
  const panel = svg.slice(svg.indexOf('in cores'));
  const axis = panel.split('aria-label="y-axis tick label"')[1].split('</g>')[0];
  const top = Math.max(...[...axis.matchAll(/>([\d.]+)</g)].map(([, tick]) => Number(tick)));
  t.ok(top > 0 && top <= 8 * 0.02, 'the plot of cores goes no higher', { top });
});

t.test('without a limit, both figures are the same', async (t) => {
  const { metrics } = await simulate(storm(null));
  t.ok(near(metrics.coreSeconds, metrics.cpuSeconds));
});

t.test('each part of a run counts at the share that held in it', async (t) => {
  const { metrics, rows } = await simulate(
    storm(0.5, [
      { at: '60s', type: 'router-change', routers: 'all', cpu: 0.1 },
      { at: '61s', type: 'withdraw-externals' },
    ]),
  );
  const before = rows.find(({ seconds }) => seconds === 60).cpuSeconds;
  t.ok(near(metrics.coreSeconds, 0.5 * before + 0.1 * (metrics.cpuSeconds - before)));
});
