import type { Observation } from '../../router-image/telemetry/observation.js';
import { InputError } from '../errors.js';
import { quoted } from '../schema/wording.js';
import { toSeconds, type PluginFailure } from '../model/result.js';

export class PluginFailed extends InputError {
  constructor(readonly failure: PluginFailure) {
    const { file, line, router, seconds, message } = failure;
    const time = seconds === null ? 'before time zero' : `at ${seconds} s`;
    super(
      `${file}${line === null ? '' : `:${line}`}  the plug-in failed in router ${quoted(router)} ${time}: ${message}`,
    );
  }
}

/** No figure after a plug-in's failure would mean anything, so this ends the run. */
export function throwIfFailed({ failure }: Observation, router: string, zeroMs: number | null): void {
  if (!failure) return;
  const { atMs, ...fault } = failure;
  const seconds = zeroMs === null || atMs < zeroMs ? null : toSeconds(atMs - zeroMs);
  throw new PluginFailed({ ...fault, router, seconds });
}
