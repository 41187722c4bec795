/** SR OS, whose state holds each LSA as its bytes. */

import { at, entriesOf, objectsIn, wordsOf } from '../json-values.js';
import type { JsonDialect } from '../listing.js';
import { addWireLsa } from '../wire-lsa.js';

export const nokia: JsonDialect = {
  commands: '`info json /state router ospf | no-more`',
  mark: /"(nokia-state:ospf|(nokia-state:)?oper-router-id)"/,
  read(document, listing) {
    for (const process of objectsIn(document, (object) => at(object, 'oper-router-id') !== undefined)) {
      listing.begin(wordsOf(at(process, 'ospf-instance')), listing.address(at(process, 'oper-router-id')));
      const addAll = (holder: unknown, area: number): void => {
        for (const { advertisement } of objectsIn(holder, (object) => 'advertisement' in object))
          addWireLsa(advertisement, area, listing);
      };
      for (const area of entriesOf(at(process, 'area'))) addAll(area, listing.word(at(area, 'area-id')));
      // Externals are beside the areas.
      addAll(
        Object.values(process).filter((each) => each !== at(process, 'area')),
        0,
      );
    }
  },
};
