import { tosServedFirst } from '../../router-image/mechanisms/marking.js';
import type { OspfSettings } from '../../router-image/ospf/settings.js';
import type { Shaping } from '../../router-image/fabric/api.js';
import type { Impairment } from '../model/plan.js';

/** What a link does to the packets that one interface sends, in every runtime. */
export function shapingOf(
  impairment: Impairment,
  { settings }: { settings: Pick<OspfSettings, 'mechanisms'> },
): Shaping {
  return { ...impairment, firstTos: tosServedFirst(settings) };
}
