/** The neighbour states of RFC 2328 §10.1, in order. Each indexes NEIGHBOR_STATES. */
export const DOWN = 0;
export const INIT = 1;
export const TWO_WAY = 2;
export const EX_START = 3;
export const EXCHANGE = 4;
export const LOADING = 5;
export const FULL = 6;

export function isExchanging(state: number): boolean {
  return state === EXCHANGE || state === LOADING;
}
