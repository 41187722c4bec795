import { InvalidArgumentError, Option } from 'commander';

export const labOption = (): Option => new Option('--lab <name>', 'which live lab, if several are up');

export function parseTimeout(text: string): number {
  const [, amount, unit] = /^(\d{1,6}(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  if (amount === undefined) throw new InvalidArgumentError('A time has its unit, as in 30s or 5m.');
  return Number(amount) * ({ ms: 1, s: 1000, m: 60_000, h: 3_600_000 }[unit] as number);
}

export const timeoutOption = (): Option =>
  new Option('--timeout <time>', 'how long to wait for convergence')
    .argParser(parseTimeout)
    .default(120_000, '2m');

export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));
