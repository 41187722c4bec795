/** Three significant digits, with a decimal prefix. */
export function withPrefix(value: number, unit: string): string {
  const rounded = Number(value.toPrecision(3));
  const power = Math.min(Math.max(Math.floor(Math.log10(rounded) / 3), 0), 6);
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${' kMGTPE'[power].trim()}${unit}`;
}

export const formatBytes = (bytes: number): string => withPrefix(bytes, 'B');

/** As a percentage, with three significant digits of what it lacks, so that only 1 is "100%". */
export function formatShare(share: number): string {
  const places = share < 1 ? Math.min(2 - Math.floor(Math.log10(100 * (1 - share))), 10) : 0;
  return `${Number((100 * share).toFixed(Math.max(places, 1)))}%`;
}
