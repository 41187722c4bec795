/** Each target as a ratio of two medians. `of(trial, figure)` is NaN for what was not measured. */

export function targets(of) {
  const row = (measure, ours, against, theirs, most, aim) => ({ measure, ours, against, theirs, most, aim });
  const time = (trial) => of(trial, 'seconds');
  const better = (...names) => Math.min(...names.map(time));
  const cpu = (trial) => of(trial, 'microsecondsPerLsa');
  const idle = (who) => of(`ring-10k/${who}`, 'idleMegabytes');
  const route = (who) => of(`memory/${who}`, 'bytesPerRoute');
  const tenfold = (what, small, large) =>
    ['cpuSeconds', 'addedMegabytes'].map((figure, n) =>
      row(
        `Ten times the ${what}: ${['CPU (s)', 'memory (MB)'][n]}`,
        of(large, figure),
        'once',
        of(small, figure),
        13,
      ),
    );
  return [
    ...['rfc2328', 'tuned'].flatMap((who) => [
      row(`Ring, 10,000, ${who} (s)`, time(`ring-10k/${who}`), 'FRR', time('ring-10k/frr'), 0.5),
      row('', time(`ring-10k/${who}`), 'BIRD', time('ring-10k/bird'), null, 1),
    ]),
    row(
      'Ring, 50,000, tuned (s)',
      time('ring-50k/tuned'),
      'the better peer',
      better('ring-50k/frr', 'ring-50k/bird'),
      0.33,
    ),
    row(
      '',
      time('ring-50k/tuned'),
      'the better, buffers raised',
      better('ring-50k/frr-raised', 'ring-50k/bird-raised'),
      null,
      1,
    ),
    row('CPU per LSA at 50,000 (µs)', cpu('ring-50k/tuned'), 'FRR', cpu('ring-50k/frr'), 0.33),
    row('', cpu('ring-50k/tuned'), 'BIRD at 10,000', cpu('ring-10k/bird'), null, 1),
    row('Idle router (MB)', idle('rfc2328'), 'FRR', idle('frr'), 1.5, 1),
    row('Per route at 100,000 (bytes)', route('tuned'), 'BIRD', route('bird'), 1, 0.5),
    row('Set-up in docker (s)', time('set-up/docker'), 'Compose', time('set-up/compose'), 0.4),
    row('', time('set-up/docker'), 'bare dockerode', time('set-up/dockerode'), 1.4, 1.1),
    row('Set-up in netns (s)', time('set-up/netns'), 'Mininet', time('set-up/mininet'), 1, 0.5),
    row(
      'Ring, 10,000, in sim: CPU (s)',
      of('sim/ring-10k', 'cpuSeconds'),
      'all BIRDs',
      of('ring-10k/bird', 'cpuSeconds'),
      1,
      0.25,
    ),
    row('Observing a router (%)', of('ring-50k/tuned', 'observingPercent'), 'its CPU', 100, 0.1, 0.03),
    row('Observing FRR (%)', of('ring-10k/frr', 'observingPercent'), 'its CPU', 100, 0.1),
    row('Observing BIRD (%)', of('ring-10k/bird', 'observingPercent'), 'its CPU', 100, 0.1),
    row(
      'CPU per LSA of BIRD (µs)',
      cpu('ring-10k/bird'),
      'without its log',
      cpu('ring-10k/bird-unlogged'),
      1.1,
    ),
    ...tenfold('storm', 'sim/ring-10k', 'sim/ring-100k'),
    ...tenfold('run', 'sim/flapping-short', 'sim/flapping-long'),
    row('2,000 routers in sim (MB)', of('scale/routers', 'peakMegabytes'), '8 GB', 8000, 1),
    row(
      'Held after an hour of flapping (MB)',
      of('scale/flapping-hour', 'lateMegabytes'),
      'after 20 minutes',
      of('scale/flapping-hour', 'earlyMegabytes'),
      1.1,
    ),
  ].filter(({ ours, theirs }) => !Number.isNaN(ours) && !Number.isNaN(theirs));
}
