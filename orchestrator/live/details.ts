import { formatAddress, formatPrefix } from '../../router-image/ospf/address.js';
import type { EndState, Network } from '../model/network.js';
import type { Plan } from '../model/plan.js';
import type { LabDetails } from './api.js';

const stateOf = ({ carrier, impairment }: EndState): string =>
  !carrier ? 'down' : impairment.blocked ? 'silent' : 'up';

export function listNetwork(plan: Plan, network: Network): Pick<LabDetails, 'routerList' | 'linkList'> {
  return {
    routerList: plan.routers.map(({ name, kind }, index) => {
      const { config, up } = network.routers[index];
      return { name, kind, routerId: formatAddress(config.routerId), up };
    }),
    linkList: network.links.map(({ name, ends }) => ({
      name,
      ends: ends.map((end) => {
        const own = network.routers[end.router].config.interfaces[end.interface];
        const address = formatPrefix({ address: own.address, length: own.prefixLength });
        return { router: plan.routers[end.router].name, interface: own.name, address, state: stateOf(end) };
      }),
    })),
  };
}
