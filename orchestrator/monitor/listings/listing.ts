/** What a dialect's reader makes of a listing, and the checks that all readers share. */

import { maskOf, networkOf, parseAddress, parsePrefix } from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import type { LsaBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { InputError } from '../../errors.js';
import { formatCount, LIMITS } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';

export const LISTING_LIMITS = {
  /** Of all the files together. */
  bytes: 128 * 2 ** 20,
  lsas: 250_000,
  /** Of one JSON document. */
  jsonBytes: 64 * 2 ** 20,
  /** Instances of OSPF in one file. */
  instances: 1000,
  /** No line of a text listing is nearly this long, so a longer one is something else. */
  lineLength: 500,
} as const;

/** An LSA as far as it was printed. Dialects leave out different parts of the header. */
export interface ListedLsa {
  area: number;
  type: number;
  id: number;
  router: number;
  age?: number;
  /** Signed. */
  sequence?: number;
  checksum?: number;
  options?: number;
  body: LsaBody;
  /** It says that it has more than was printed. */
  partial?: boolean;
}

/** The database of one OSPF process, as one router printed it. */
export interface Database {
  /** Tells a router's processes and VRFs apart. */
  process: string;
  viewer: number | null;
  dialect: Dialect;
  lsas: ListedLsa[];
}

export interface Dialect {
  /** The commands that print the whole database. */
  commands: string;
  /** It prints no address of an interface, so the IDs of its network-LSAs are made up. */
  withoutAddresses?: boolean;
}

export interface TextDialect extends Dialect {
  /** Fits a line that only this dialect prints. */
  mark: RegExp;
  /** Is given each line, trimmed, and last of all null. */
  reader(listing: Listing): (line: string | null) => void;
}

export interface JsonDialect extends Dialect {
  /** Fits a key that only this dialect prints. */
  mark: RegExp;
  read(document: unknown, listing: Listing): void;
}

/** Gathers the LSAs of one file. Its methods that read a value refuse a wrong one, and name the place. */
export class Listing {
  readonly databases: Database[] = [];
  /** The line that is being read, or on which the JSON begins. */
  line = 0;
  /** In JSON, which LSA is being read. */
  within = '';
  /** The lines that are left out: LSAs that lack too much, and what cannot be read among them. */
  readonly broken: number[] = [];
  private count = 0;
  private current: Database | null = null;

  constructor(
    readonly file: string,
    private readonly dialect: Dialect,
  ) {}

  fail(cause: string): never {
    throw new InputError(`${this.file}:${this.line}  ${this.within}${cause}`);
  }

  begin(process: string, viewer: number | null): Database {
    const found = this.databases.find((each) => each.process === process && each.viewer === viewer);
    this.current = found ?? { process, viewer, dialect: this.dialect, lsas: [] };
    if (!found && this.databases.push(this.current) > LISTING_LIMITS.instances)
      this.fail(
        `there are more than ${formatCount(LISTING_LIMITS.instances)} databases, which is the limit.`,
      );
    return this.current;
  }

  get database(): Database {
    return this.current ?? this.begin('', null);
  }

  /** For a reader that holds this many LSAs back until the end. */
  checkRoom(held: number): void {
    if (this.count + held > LISTING_LIMITS.lsas)
      this.fail(`there are more than ${formatCount(LISTING_LIMITS.lsas)} LSAs, which is the limit.`);
  }

  add(lsa: ListedLsa): void {
    this.checkRoom(1);
    this.count++;
    this.database.lsas.push(lsa);
  }

  /** Adds a link to a router-LSA, or a router to a network-LSA. */
  append<T>(entries: T[], entry: T): void {
    if (entries.push(entry) > LIMITS.routerLsaLinks)
      this.fail(`this LSA has more than ${formatCount(LIMITS.routerLsaLinks)} entries, which is the limit.`);
  }

  address(value: unknown): number {
    const address = typeof value === 'string' ? parseAddress(value) : null;
    if (address !== null) return address;
    const isName = typeof value === 'string' && /^[a-z]/i.test(value);
    return this.refuse(
      value,
      `an address${isName ? '. Turn off "ip ospf name-lookup", and list it again' : ''}`,
    );
  }

  prefix(text: string): Prefix {
    const { address, length } = parsePrefix(text) ?? this.refuse(text, 'a prefix');
    return { address: networkOf(address, length), length };
  }

  /** Dotted, or a length with or without its slash. */
  mask(value: unknown): number {
    const length = /^\/?(\d+)$/.exec(String(value))?.[1];
    return length === undefined ? this.address(value) : maskOf(this.integer(length, 32));
  }

  /** An area or a tag, which may be dotted. */
  word(value: unknown): number {
    return typeof value === 'string' && value.includes('.')
      ? this.address(value)
      : this.integer(value, 2 ** 32 - 1);
  }

  integer(value: unknown, most: number): number {
    const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
    if (typeof number === 'number' && Number.isInteger(number) && number >= 0 && number <= most)
      return number;
    return this.refuse(value, `a whole number up to ${formatCount(most)}`);
  }

  hex(value: unknown, digits: number): number {
    const found = typeof value === 'string' ? /^(?:0x)?([\da-f]+)$/i.exec(value)?.[1] : undefined;
    if (found && found.length <= digits) return parseInt(found, 16);
    return this.refuse(value, `a hexadecimal number of up to ${digits} digits`);
  }

  refuse(value: unknown, expected: string): never {
    if (value === undefined) this.fail(`${expected} is missing.`);
    const shown = typeof value === 'object' ? 'what is here' : quoted(String(value));
    return this.fail(`${shown} is not ${expected}.`);
  }
}

export type Rule = [RegExp, (...groups: string[]) => unknown];

/** Applies the first rule that fits, and says whether one did. Other lines are prompts, timers and the like. */
export function applyRules(rules: readonly Rule[], line: string): boolean {
  for (const [pattern, apply] of rules) {
    const match = pattern.exec(line);
    if (!match) continue;
    apply(...match.slice(1));
    return true;
  }
  return false;
}
