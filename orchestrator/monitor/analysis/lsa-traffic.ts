import { formatAddress } from '../../../router-image/ospf/address.js';
import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import type { AddressBook } from './address-book.js';
import type { BusyLsa } from './analysis.js';
import type { Entry } from './entry.js';
import { Rows } from './rows.js';

export const BUSIEST_KEPT = 20;

/** A row is one number and then two words. */
const ROW_BYTES = 16;
const WORD = { copies: 2, duplicates: 3 } as const;

/** The copies of each LSA that were seen, at all vantage points together. Rows are numbered as the entries are. */
export class LsaTraffic {
  private rows = new Rows(ROW_BYTES);

  add({ row }: Entry, bytes: number, isDuplicate: boolean): void {
    const { numbers, words } = this.rows.pageOf(row);
    const offset = this.rows.offsetOf(row);
    numbers[offset >> 3] += bytes;
    words[(offset >> 2) + WORD.copies]++;
    if (isDuplicate) words[(offset >> 2) + WORD.duplicates]++;
  }

  forget({ row }: Entry): void {
    this.rows.clear(row);
  }

  reset(): void {
    this.rows = new Rows(ROW_BYTES);
  }

  /** Of the entries that `forEach` visits, those with the most bytes. */
  busiest(forEach: (visit: (entry: Entry) => void) => void, addressBook: AddressBook): BusyLsa[] {
    const best: { entry: Entry; bytes: number }[] = [];
    let total = 0;
    forEach((entry) => {
      if (!this.rows.mayHold(entry.row)) return;
      const bytes = this.rows.pageOf(entry.row).numbers[this.rows.offsetOf(entry.row) >> 3];
      total += bytes;
      if (bytes <= (best.length < BUSIEST_KEPT ? 0 : best[BUSIEST_KEPT - 1].bytes)) return;
      best.splice(best.findLastIndex((each) => each.bytes >= bytes) + 1, 0, { entry, bytes });
      best.length = Math.min(best.length, BUSIEST_KEPT);
    });
    return best.map(({ entry: { group, id, row }, bytes }) => {
      const word = (index: number): number =>
        this.rows.pageOf(row).words[(this.rows.offsetOf(row) >> 2) + index] >>> 0;
      return {
        type: group.type,
        id: formatAddress(id),
        router: formatAddress(group.router.id),
        name: addressBook.nameOf(group.router.id),
        area: group.scope === AS_SCOPE ? null : formatAddress(group.scope),
        copies: word(WORD.copies),
        duplicates: word(WORD.duplicates),
        bytes,
        share: bytes / total,
      };
    });
  }
}
