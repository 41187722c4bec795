import type { Definition } from '../../../router-image/mechanisms/define.js';
import { MECHANISMS } from '../../../router-image/mechanisms/index.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { object, unread } from '../../schema/fields/composites.js';
import type { AnyFields, Field, Schema } from '../../schema/fields/field.js';
import { formatDuration } from '../../schema/fields/quantities.js';
import { filterKeys, type RawObject } from '../../schema/raw.js';
import { COMBINATIONS, combinationsOf, type Combination } from './combinations.js';
import { PROTOCOL_KEYS, routerGroups } from './keys.js';
import { switchOf } from './mechanism-fields.js';
import type { Grouping } from './keys.js';

const protocol = object({ ...PROTOCOL_KEYS, routerGroups });

/** All that may stand under `ospf`: the protocol's keys, and one for each of a list of mechanisms. */
export class OspfFormat {
  readonly field: Field<unknown>;
  /** Schemas for `faultsIn`, which replace the scenario format's definitions of the same names. */
  readonly definitions: Record<string, Schema>;
  readonly combinations: Combination[];
  private readonly switches: AnyFields;

  constructor(readonly mechanisms: readonly Definition[]) {
    const inOrder = mechanisms.toSorted((a, b) => (a.key < b.key ? -1 : 1));
    this.switches = Object.fromEntries(inOrder.map((each) => [each.key, switchOf(each)]));
    this.field = object({ ...PROTOCOL_KEYS, routerGroups, ...this.switches }).expecting(
      'an object of OSPF timers and switches',
    );
    this.definitions = { ospf: this.field.schema };
    this.combinations = [...COMBINATIONS, ...inOrder.flatMap(combinationsOf)];
  }

  /** Defaults that depend on other keys. It is given the profile's keys with the user's on top, and they win. */
  impliedBy(raw: RawObject): RawObject {
    const needed = new Set<string>();
    const isOn = (key: string): boolean =>
      key in raw ? this.switches[key].read(raw[key]) !== null : needed.has(key);
    // A mechanism that another needs may need others in turn.
    for (let before = -1; before < needed.size;) {
      before = needed.size;
      for (const { key, needs = [] } of this.mechanisms)
        if (isOn(key)) for (const each of needs) needed.add(each);
    }
    return {
      deadInterval: formatDuration(4 * PROTOCOL_KEYS.helloIntervalMs.read(raw.helloInterval)),
      ...Object.fromEntries(
        this.mechanisms.flatMap(({ needs = [] }) => needs).map((key) => [key, needed.has(key)]),
      ),
    };
  }

  read(filled: RawObject): { settings: OspfSettings; grouping: Grouping | null } {
    const { routerGroups: grouping, ...settings } = protocol.read(filled);
    const values = Object.entries(this.switches).map(([key, field]) => [key, field.read(filled[key])]);
    const mechanisms = filterKeys(Object.fromEntries(values), (_, value) => value !== null);
    return { settings: { ...settings, mechanisms }, grouping };
  }
}

/** The format of `ospf` in a scenario with no plug-ins. */
export const BUILT_IN_FORMAT = new OspfFormat(MECHANISMS);

export const ospfLayer = unread(BUILT_IN_FORMAT.field.named('ospf')).optional();
