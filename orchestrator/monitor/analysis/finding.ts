import type { ChangeKind, Fact } from './analysis.js';

/** In place of a router ID: the fact concerns the advertiser alone, or many of its neighbours at once. */
export const NOBODY = -1;
export const SEVERAL = -2;

/** A fact, and the other router that could equally be its cause. */
export interface Finding extends Fact {
  partner: number;
}

export function finding(kind: ChangeKind, subject: string, text: string, partner = NOBODY): Finding {
  return { kind, subject, text, partner };
}
