/** Measures a daemon, and gives the settings with which `sim` imitates it. */

import type { RunResult } from '../../model/result.js';
import { ROUTER_KINDS, type PeerKind } from '../../model/router-kinds/index.js';
import { chooseRuntime, withRuntimesHeld } from '../../runtimes/index.js';
import type { RawObject } from '../../schema/raw.js';
import { measureCosts, type StormFit } from './costs.js';
import { measureHabits } from './habits.js';
import type { Subject } from './trial.js';

export interface CalibrationOptions {
  kind: PeerKind;
  /** As in a scenario. They need `trust`. */
  image?: string;
  config?: string;
  trust?: boolean;
  runtime?: string;
  signal?: AbortSignal;
  progress?(step: string): void;
}

export interface Calibration {
  kind: PeerKind;
  version: string;
  environment: RunResult['environment'];
  /** What a scenario extends. */
  settings: { description: string; defaults: { router: { processing: RawObject; ospf: RawObject } } };
  fit: StormFit[];
  warnings: string[];
}

const MACHINE = ['stormlab', 'kernel', 'cpu', 'cores', 'ownImages', 'startedAt'];
const UNTRUSTWORTHY =
  'The host was too busy for some of the trials. The waits may be too long, and the costs off. Measure again on an idle host.';

export async function calibrate(options: CalibrationOptions): Promise<Calibration> {
  const { kind, image, config, trust, signal, progress = (): void => undefined } = options;
  const preferred = image === undefined ? (['netns', 'docker'] as const) : (['docker'] as const);
  const { runtime } = await chooseRuntime(options.runtime ?? null, [...preferred]);
  const results: RunResult[] = [];
  const subject: Subject = {
    runtime,
    router: { kind, image, config },
    trust,
    signal,
    ran: (result) => results.push(result),
  };
  const { ospf, processing, fit } = await withRuntimesHeld([runtime.name], async () => {
    const habits = await measureHabits(subject, progress);
    const sim = (await chooseRuntime('sim')).runtime;
    return { ospf: habits, ...(await measureCosts(subject, habits, sim, progress)) };
  });
  const [{ environment: all }] = results;
  const version = String(all[kind]);
  const environment = Object.fromEntries(MACHINE.flatMap((key) => (key in all ? [[key, all[key]]] : [])));
  const isBusy = results.some(({ fidelity }) => fidelity.warnings.some((each) => each.includes('saturated')));
  const description =
    `Imitates ${ROUTER_KINDS[kind].title} ${version}${image ? ` of ${all.ownImages}` : ''}` +
    `${config ? ' with further lines of configuration' : ''}. Fitted by stormlab ${all.stormlab} in ${runtime.name} ` +
    `on ${String(all.startedAt).slice(0, 10)}: ${all.cpu}, ${all.cores} cores${isBusy ? ' that were busy' : ''}, ${all.kernel}.`;
  return {
    kind,
    version,
    environment: { runtime: runtime.name, ...environment },
    settings: { description, defaults: { router: { processing, ospf } } },
    fit,
    warnings: isBusy ? [UNTRUSTWORTHY] : [],
  };
}
