/** How a check hands its result to the nightly run, as data beside what it prints. */

import { writeFileSync } from 'node:fs';

export const RESULT_VARIABLE = 'STORMLAB_CHECK_RESULT';

export interface CheckResult {
  says: string;
  skipped?: boolean;
}

/** Taken out of the environment, so that the check's own children do not answer for it. */
const file = process.env[RESULT_VARIABLE];
Reflect.deleteProperty(process.env, RESULT_VARIABLE);

export const isResultWanted = file !== undefined;

export function reportResult(result: CheckResult): void {
  if (file !== undefined) writeFileSync(file, JSON.stringify(result));
}
