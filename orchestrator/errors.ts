/** The user's input is wrong. The message names the place and the cause. Exit code 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** This machine could not run it. The message says why, and how to mend that. Exit code 3. */
export class MachineError extends Error {
  override name = 'MachineError';
}
