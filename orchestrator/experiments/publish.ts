/** The last step of a run or a series: writing its outputs, which must all give the same status. */

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MachineError } from '../errors.js';
import type { RunStatus } from '../model/result.js';
import { removeIfPossible, writeWhole } from '../files/write.js';

export interface Output {
  /** Throws a `MachineError` if it cannot. */
  write(): void | Promise<void>;
  /** Of a file that states the status: removes it, so that it can be written again. */
  withdraw?(): void;
}

export const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** A file that states the status. */
export function statusFile(path: string, text: () => string): Output {
  return { write: () => writeWhole(path, text()), withdraw: () => removeIfPossible(path) };
}

/** The result as JSON. Where there is no room for it, there may be without its indentation. */
export function resultFile(path: string, result: { status: RunStatus }): Output {
  return {
    write() {
      try {
        writeWhole(path, asJson(result));
      } catch (error) {
        if (result.status !== 'error') throw error;
        writeWhole(path, `${JSON.stringify(result)}\n`);
      }
    },
    withdraw: () => removeIfPossible(path),
  };
}

/** The page beside a result file. It is drawn from the folder, so it must come after all that it shows. */
export function reportBeside(resultPath: string): Output {
  const folder = dirname(resultPath);
  const path = join(folder, 'report.html');
  return {
    async write() {
      if (!existsSync(resultPath)) return;
      const { reportOf } = await import('../report/pages/index.js');
      writeWhole(path, (await reportOf([folder])).html);
    },
    withdraw: () => removeIfPossible(path),
  };
}

/**
 * Writes each in turn. The first that fails makes the result an `error`; those before it that gave another
 * status are then withdrawn, which also makes room, and written again as far as they can be.
 */
export async function publish(
  result: { status: RunStatus; message?: string },
  outputs: readonly Output[],
): Promise<void> {
  const failureOf = async (output: Output): Promise<MachineError | null> => {
    try {
      await output.write();
      return null;
    } catch (error) {
      if (!(error instanceof MachineError)) throw error;
      output.withdraw?.();
      return error;
    }
  };
  for (const [index, output] of outputs.entries()) {
    const failure = await failureOf(output);
    if (!failure || (result.status === 'error' && result.message !== undefined)) continue;
    Object.assign(result, { status: 'error', message: failure.message });
    const outdated = outputs.slice(0, index + 1).filter((each) => each.withdraw);
    for (const each of outdated) each.withdraw?.();
    for (const each of outdated) await failureOf(each);
  }
}
