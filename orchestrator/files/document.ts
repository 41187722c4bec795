import type { DataLocation } from '../schema/problems.js';

/** A parsed file. */
export interface Document {
  data: unknown;
  /** Errors that leave the rest readable, such as a duplicated key. Each begins with its place. */
  faults: string[];
  /** For each spot, where it is in the text; or if it is not there, where the nearest thing around it is. */
  offsetsOf(locations: readonly DataLocation[]): number[];
}
