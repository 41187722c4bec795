import { configAfter } from '../../router-image/config-after.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { Action, Limits, LinkEnd, PlannedLink, RouterKind } from './plan.js';

export interface RouterState {
  readonly kind: RouterKind;
  up: boolean;
  /** Externals included. Replaced and never changed in place, so it is safe to keep or to compare by identity. */
  config: RouterConfig;
  /** None until a `limit` action. */
  limits: Limits;
}

export interface EndState extends LinkEnd {
  carrier: boolean;
}

export interface LinkState extends PlannedLink {
  ends: EndState[];
}

/** The true state of a network at one instant. The plan that it starts from is left as it is. */
export class Network {
  readonly routers: RouterState[];
  readonly links: LinkState[];
  /** Rises with every action, so that what is worked out from the state can be cached. */
  revision = 0;
  private readonly endsByRouter: EndState[][];

  constructor(plan: {
    routers: readonly Pick<RouterState, 'kind' | 'config'>[];
    links: readonly PlannedLink[];
  }) {
    this.routers = plan.routers.map(({ kind, config }) => ({
      kind,
      up: true,
      config,
      limits: { cpu: null, processing: null },
    }));
    this.links = plan.links.map((link) => ({
      ...link,
      ends: link.ends.map((end) => ({ ...end, carrier: true })),
    }));
    this.endsByRouter = plan.routers.map(() => []);
    for (const link of this.links) {
      for (const end of link.ends) this.endsByRouter[end.router][end.interface] = end;
    }
  }

  /** A router's link ends, by interface. */
  endsOf(router: number): readonly EndState[] {
    return this.endsByRouter[router];
  }

  /** A copy in which these routers' interfaces are all down. */
  withUnplugged(routers: ReadonlySet<number>): Network {
    const copy = new Network(this);
    this.routers.forEach((state, router) => {
      copy.routers[router] = state;
      for (const end of copy.endsOf(router))
        end.carrier = this.endsOf(router)[end.interface].carrier && !routers.has(router);
    });
    return copy;
  }

  apply(action: Action): void {
    this.revision++;
    switch (action.type) {
      case 'carrier':
        for (const end of action.ends) this.links[action.link].ends[end].carrier = action.up;
        break;
      case 'impair':
        this.links[action.link].ends[action.end].impairment = action.impairment;
        break;
      case 'stop':
        this.routers[action.router].up = false;
        break;
      case 'start':
        this.routers[action.router].up = true;
        this.routers[action.router].config = action.config;
        break;
      case 'command':
        this.routers[action.router].config = configAfter(this.routers[action.router].config, action.command);
        break;
      case 'limit':
        this.routers[action.router].limits = action.limits;
        break;
    }
  }
}
