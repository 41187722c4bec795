import type { DataLocation } from '../schema/problems.js';

/** A parsed file. */
export interface Document {
  data: unknown;
  /** Errors that leave the rest readable, such as a duplicated key. Each begins with its place. */
  faults: string[];
  /** Finds each value's position in the text. A value that is absent gets that of its nearest parent. */
  offsetsOf(locations: readonly DataLocation[]): number[];
}
