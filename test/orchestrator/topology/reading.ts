import { topologyFile, topologyOfBytes } from '../../../orchestrator/topology/topology-file.js';

export const read = (file, content, options = {}) =>
  topologyOfBytes(Buffer.from(content), topologyFile.read({ file, ...options }), () => null);

/** Such as "a-b 5/50": a link with its cost, or with that of each end. */
export const linksOf = ({ topology }) =>
  topology.links.map(({ ends, cost }) => {
    const costs = cost ?? ends.flatMap((end) => end.cost ?? []).join('/');
    return `${ends.map((end) => end.router ?? end).join('-')} ${costs}`.trim();
  });

export const routersOf = ({ topology }) => topology.routers.map((router) => router.name ?? router);

export const said = ({ warnings }) => warnings.join('\n');
