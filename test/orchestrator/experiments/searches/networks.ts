import { runJob } from '../../../../orchestrator/experiments/series/job.js';
import { folderWith } from '../../../support/scenario-files.js';

/** Two triangles joined by c-d, and g on a LAN with a and b. */
export const TRIANGLES = {
  coldStart: 'skip',
  sampleInterval: '1s',
  topology: {
    routers: ['a', 'b', 'c', 'd', 'e', 'f', 'g'],
    links: ['ab', 'bc', 'ca', 'cd', 'de', 'ef', 'fd'].map((pair) => [...pair]),
    lans: [{ name: 'lan1', routers: ['a', 'b', 'g'] }],
  },
  defaults: { router: { ospf: { helloInterval: '1s' } }, link: { delay: '1ms' } },
};

export const ring = (routers, more = {}) => ({
  ...TRIANGLES,
  topology: { generate: 'ring', routers },
  ...more,
});

/** Options that make the runs in this process, count them, and let a test step in before each. */
export function here(t, slots = 1, before = () => undefined) {
  const dispatcher = {
    slots,
    made: 0,
    async run(job) {
      before(dispatcher.made++);
      return runJob({ ...job, start: undefined });
    },
  };
  return { dispatcher, out: folderWith(t, {})('out') };
}
