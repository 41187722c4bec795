/** From the text of one file to the databases in it. */

import { tooLarge } from '../../files/text.js';
import { InputError } from '../../errors.js';
import { listed } from '../../schema/wording.js';
import { DIALECTS } from './dialects/index.js';
import { Listing, LISTING_LIMITS, type Database, type JsonDialect, type TextDialect } from './listing.js';

export const isListing = (text: string): boolean => DIALECTS.some(({ mark }) => mark.test(text));

function readText(text: string, dialect: TextDialect, listing: Listing): void {
  const read = dialect.reader(listing);
  for (let start = 0; start < text.length;) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    listing.line++;
    const line = text.slice(start, end).trim();
    if (line && line.length <= LISTING_LIMITS.lineLength) read(line.replace(/\s{2,}|\t/g, ' '));
    start = end + 1;
  }
  read(null);
}

/** Where the object that opens at `start` closes, or -1. */
function endOfObject(text: string, start: number): number {
  let [depth, inString] = [0, false];
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString && character === '\\') at++;
    else if (!inString && character === '{') depth++;
    else if (!inString && character === '}' && --depth === 0) return at + 1;
  }
  return -1;
}

function linesBetween(text: string, from: number, to: number): number {
  let lines = 0;
  for (let at = from; at < to; at++) if (text[at] === '\n') lines++;
  return lines;
}

function parsed(json: string, listing: Listing): unknown {
  if (json.length > LISTING_LIMITS.jsonBytes)
    listing.fail(`this JSON cannot be read: ${tooLarge(LISTING_LIMITS.jsonBytes)}.`);
  try {
    return JSON.parse(json);
  } catch (error) {
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    listing.line += linesBetween(json, 0, Number(position ?? 0));
    return listing.fail(
      `the JSON ${position ? 'is damaged here' : 'that begins here is damaged'}. List it again, with the pager off.`,
    );
  }
}

/** A log may hold several documents, with prompts between them. */
function readJson(text: string, dialect: JsonDialect, listing: Listing): void {
  const opening = /\{\s{0,200}"/g;
  let counted = 0;
  listing.line = 1;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    listing.line += linesBetween(text, counted, match.index);
    listing.within = '';
    counted = match.index;
    const end = endOfObject(text, match.index);
    if (end < 0) listing.fail('the JSON that begins here is cut short. List it again, with the pager off.');
    const json = text.slice(match.index, end);
    if (dialect.mark.test(json)) dialect.read(parsed(json, listing), listing);
    opening.lastIndex = end;
  }
}

/** Every dialect that has left its mark reads the whole text, since one log may hold sessions with several routers. */
export function readListing(text: string, file: string): { databases: Database[]; warnings: string[] } {
  const dialects = DIALECTS.filter(({ mark }) => mark.test(text));
  const listings = dialects.map((dialect) => {
    const listing = new Listing(file, dialect);
    if ('reader' in dialect) readText(text, dialect, listing);
    else readJson(text, dialect, listing);
    return listing;
  });
  const databases = listings.flatMap((each) => each.databases).filter(({ lsas }) => lsas.length > 0);
  // A summary's rows would be of Junos's headers alone, and of those only an opaque LSA counts as whole.
  if (
    databases.every(({ lsas }) => lsas.every(({ body }) => body.kind === 'opaque')) &&
    isSummary(text, listings)
  ) {
    const advice = dialects.map(({ commands }) => commands).join('; or ');
    throw new InputError(
      `${file}: this is a summary of an OSPF database, with no links in it. Save the output of ${advice}.`,
    );
  }
  const lines = listings.flatMap(({ broken }) => broken).map(String);
  const warnings =
    lines.length === 0
      ? []
      : [
          `${file}: what is listed at ${lines.length > 1 ? 'lines' : 'line'} ${listed(lines)} is incomplete or damaged, and is left out.`,
        ];
  return { databases, warnings };
}

/** Without these, a file with no LSA is the listing of a type of which the network has none. */
const SUMMARY_HEADINGS = /Link ID +ADV Router|LSA Type +Count|Type +LS ID +Router|"lsId"/;

const isSummary = (text: string, listings: Listing[]): boolean =>
  SUMMARY_HEADINGS.test(text) || listings.some(({ broken }) => broken.length > 0);
