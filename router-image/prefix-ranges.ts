/** Set arithmetic on runs of prefixes, at a cost that follows the number of runs and not of prefixes. */

import { addressAt, type PrefixRange } from './ospf/address.js';
import type { ExternalRange } from './ospf/config.js';

const byPlace = (a: PrefixRange, b: PrefixRange): number => a.length - b.length || a.address - b.address;
const endOf = (range: PrefixRange): number => addressAt(range, range.count);

function between<R extends PrefixRange>(range: R, from: number, to: number): R {
  return { ...range, address: from, count: (to - from) / 2 ** (32 - range.length) };
}

export function countPrefixes(ranges: readonly PrefixRange[]): number {
  return ranges.reduce((sum, range) => sum + range.count, 0);
}

/** The prefixes of `ranges` (which hold none twice) that are not in `removed`, by length and address. */
export function withoutPrefixes<R extends PrefixRange>(
  ranges: readonly R[],
  removed: readonly PrefixRange[],
): R[] {
  const cuts = removed.toSorted(byPlace);
  const kept: R[] = [];
  let next = 0;
  for (const range of ranges.toSorted(byPlace)) {
    const end = endOf(range);
    let from = range.address;
    for (; next < cuts.length; next++) {
      const cut = cuts[next];
      if (cut.length < range.length) continue;
      if (cut.length > range.length || cut.address >= end) break;
      if (cut.address > from) kept.push(between(range, from, cut.address));
      from = Math.max(from, endOf(cut));
      // The cut may reach into the next range too.
      if (from >= end) break;
    }
    if (from < end) kept.push(from === range.address ? range : between(range, from, end));
  }
  return kept;
}

function continues(before: ExternalRange, range: ExternalRange): boolean {
  return (
    before.length === range.length &&
    endOf(before) === range.address &&
    before.metric === range.metric &&
    before.metricType === range.metricType &&
    before.forwardingAddress === range.forwardingAddress &&
    before.tag === range.tag
  );
}

/** Both sets in the fewest runs. A prefix that is in both takes the attributes of `added`. */
export function withExternals(
  ranges: readonly ExternalRange[],
  added: readonly ExternalRange[],
): ExternalRange[] {
  const joined: ExternalRange[] = [];
  for (const range of [...withoutPrefixes(ranges, added), ...added].sort(byPlace)) {
    const before = joined.at(-1);
    if (before && continues(before, range)) before.count += range.count;
    else joined.push({ ...range });
  }
  return joined;
}

/** The prefixes numbered `start` up to `end`, counting through the ranges in their order. */
export function slicePrefixes<R extends PrefixRange>(ranges: readonly R[], start: number, end: number): R[] {
  const slice: R[] = [];
  let passed = 0;
  for (const range of ranges) {
    if (passed >= end) break;
    const first = Math.max(start - passed, 0);
    const count = Math.min(end - passed, range.count) - first;
    if (count > 0) slice.push({ ...range, address: addressAt(range, first), count });
    passed += range.count;
  }
  return slice;
}
