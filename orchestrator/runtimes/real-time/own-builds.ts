/** The peers that have an `image` or a `config` are tried before the run. */

import pMap from 'p-map';
import type { Remark } from '../../../router-image/peers/config-file.js';
import { InputError, MachineError } from '../../errors.js';
import type { Plan, PlannedRouter } from '../../model/plan.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { listed } from '../../schema/wording.js';
import type { LabProcesses } from './processes.js';

const AT_ONCE = 4;

/** For a runtime that starts no container of the user's. */
export function refuseImages({ routers }: Plan, runtime: string): void {
  const router = routers.find(({ image }) => image !== undefined);
  if (!router) return;
  throw new InputError(
    `Router ${router.name} has the image "${router.image}", which ${runtime} cannot run. Use --runtime docker.`,
  );
}

/** One line for each different remark, with the routers that made it. */
function linesOf(remarks: [PlannedRouter, Remark][], verb: string): string[] {
  const groups = new Map<string, { before: string; after: string; names: string[] }>();
  for (const [{ name, kind, image, configFile }, { line, words }] of remarks) {
    const place = configFile ? `${configFile.name}${line === null ? '' : `:${line}`}  ` : '';
    const before = `${place}${ROUTER_KINDS[kind].title}${image === undefined ? '' : ` of "${image}"`} on`;
    const after = `${verb} ${line === null ? 'its configuration' : 'this line'}: ${words}`;
    const group = groups.get(before + after) ?? { before, after, names: [] };
    groups.set(before + after, group);
    group.names.push(name);
  }
  return [...groups.values()].map(({ before, after, names }) => `${before} ${listed(names)} ${after}`);
}

/** Rejects with all that the daemons refuse. Gives what they said of the lines that they took. */
export async function tryOwnBuilds(plan: Plan, processes: LabProcesses): Promise<string[]> {
  const rejections: [PlannedRouter, Remark][] = [];
  const remarks: [PlannedRouter, Remark][] = [];
  const trials = await pMap(
    plan.routers,
    async ({ name, image, configFile, config }, index) => {
      if (image === undefined && !configFile) return null;
      return processes.routers[index].call('tryOut', config, configFile?.text ?? '').catch((error: Error) => {
        processes.failed.throwIfAborted();
        throw new MachineError(`Router ${name} could not start its daemon: ${error.message}.`);
      });
    },
    { concurrency: AT_ONCE },
  );
  trials.forEach((trial, index) => {
    if (trial?.rejection) rejections.push([plan.routers[index], trial.rejection]);
    for (const remark of trial?.remarks ?? []) remarks.push([plan.routers[index], remark]);
  });
  if (rejections.length === 0) return linesOf(remarks, 'warns of');
  const isUsers = rejections.some(([{ configFile }]) => configFile);
  throw new (isUsers ? InputError : MachineError)(linesOf(rejections, 'rejects').join('\n'));
}
