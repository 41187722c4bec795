import { InputError } from '../../errors.js';
import { counted } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';
import { UnionFind } from '../../model/union-find.js';
import type { Database } from './listing.js';

const routersIn = (databases: Database[]): Set<number> =>
  new Set(databases.flatMap(({ lsas }) => lsas.map(({ router }) => router)));

/** A process's name means nothing beyond its router. So two routers' databases also belong together if they overlap. */
function instancesOf(databases: Database[]): Database[][] {
  const joined = new UnionFind();
  const routers = databases.map((each) => routersIn([each]));
  databases.forEach((one, index) =>
    databases.slice(0, index).forEach((other, before) => {
      const isOneRouter = one.dialect === other.dialect && one.viewer === other.viewer;
      const overlaps = (): boolean => [...routers[index]].some((id) => routers[before].has(id));
      if (joined.find(index) === joined.find(before)) return;
      if (one.process === other.process || (!isOneRouter && overlaps())) joined.union(index, before);
    }),
  );
  const groups = new Map<number, Database[]>();
  databases.forEach((each, index) =>
    groups.set(joined.find(index), [...(groups.get(joined.find(index)) ?? []), each]),
  );
  return [...groups.values()];
}

/** Of a file with several processes or VRFs, the one that was asked for, or else the one with the most routers. */
export function chosenDatabases(
  file: string,
  databases: Database[],
  asked: unknown,
): { chosen: Database[]; notes: string[] } {
  const instances = instancesOf(databases);
  if (instances.length === 0) return { chosen: [], notes: [] };
  const sizes = instances.map((each) => routersIn(each).size);
  const index = asked === undefined ? sizes.indexOf(Math.max(...sizes)) : Number(asked) - 1;
  if (!(index in instances)) {
    throw new InputError(
      `--instance: ${file} holds ${counted(instances.length, 'instance')} of OSPF, numbered from 1, and no ${quoted(String(asked))}.`,
    );
  }
  const notes = instances.map(([{ process }], at) => {
    const what = `${file}: instance ${at + 1} (${quoted(process)}, ${counted(sizes[at], 'router')})`;
    return at === index ? `${what} is imported.` : `${what} is left out. Take it with --instance ${at + 1}.`;
  });
  return { chosen: instances[index], notes: asked === undefined && instances.length > 1 ? notes : [] };
}
