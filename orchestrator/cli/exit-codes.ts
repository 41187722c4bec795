import { InputError, MachineError } from '../errors.js';

export const EXIT_CODES = { passed: 0, failed: 1, badInput: 2, error: 3, interrupted: 130 } as const;

export function exitCodeOf(error: unknown): number {
  if (error instanceof InputError) return EXIT_CODES.badInput;
  if (error instanceof Error && error.name === 'AbortError') return EXIT_CODES.interrupted;
  return EXIT_CODES.error;
}

/** An expected error is shown by its message. Any other is a bug, and is shown with its stack. */
export function messageOf(error: unknown): string {
  if (error instanceof InputError || error instanceof MachineError) return error.message;
  if (!(error instanceof Error)) return String(error);
  return error.name === 'AbortError' ? 'Interrupted.' : (error.stack ?? error.message);
}
