import { encodeFrame } from '../control/frames.js';
import type { Observation } from './observation.js';

/** An observation's rows travel as the body of its frame: `lsaCells` numbers, then the routes. */
export type ObservationHeader = Omit<Observation, 'lsas' | 'routes'> & { lsaCells: number };

export function encodeObservation({ lsas, routes, ...rest }: Observation): Buffer {
  return encodeFrame({ ...rest, lsaCells: lsas.length } satisfies ObservationHeader, lsas, routes);
}

export function decodeObservation({ lsaCells, ...rest }: ObservationHeader, body: Buffer): Observation {
  // Copied, because a frame's body is not aligned.
  const cells = new Float64Array(new Uint8Array(body).buffer);
  return { ...rest, lsas: cells.subarray(0, lsaCells), routes: cells.subarray(lsaCells) };
}
