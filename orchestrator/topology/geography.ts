import type { Position } from '../format/explicit-topology.js';

const EARTH_RADIUS_KM = 6371;
/** Light in fibre: two thirds of its speed in a vacuum. */
const KM_PER_MS = 200;

export const isOnEarth = ({ x, y }: Position): boolean => Math.abs(x) <= 180 && Math.abs(y) <= 90;

/** Along the great circle, by the haversine formula. x is the longitude. */
export function fibreDelayMs(a: Position, b: Position): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const chord = haversine(b.y - a.y) + Math.cos(radians(a.y)) * Math.cos(radians(b.y)) * haversine(b.x - a.x);
  return (2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, chord)))) / KM_PER_MS;
}
