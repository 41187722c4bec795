import type { Hooks } from './hooks.js';

/** A hook, with the names of the counters that the protocol keeps for its mechanism. */
export type Keyed<Hook> = Hook & { readonly held: string; readonly overtook: string };

/** One array for each hook, so that a mechanism that is off costs nothing. */
export type HookTable = { readonly [Name in keyof Hooks]-?: readonly Keyed<NonNullable<Hooks[Name]>>[] };

/** One for all hooks and routers, which therefore stays in the processor's cache. */
const NONE: readonly unknown[] = [];

export function hookTable(mechanisms: readonly { key: string; hooks: Hooks }[]): HookTable {
  const all = <Name extends keyof Hooks>(name: Name): HookTable[Name] => {
    const found = mechanisms.flatMap(({ key, hooks }) => {
      const hook = hooks[name];
      return hook
        ? Object.assign(hook.bind(hooks), { held: `${key}:held`, overtook: `${key}:overtook` })
        : [];
    });
    return (found.length > 0 ? found : NONE) as unknown as HookTable[Name];
  };
  // A literal gives every router's table one shape, which V8 reads without a lookup.
  return {
    configured: all('configured'),
    interfaceConfigured: all('interfaceConfigured'),
    rested: all('rested'),
    jobDone: all('jobDone'),
    busy: all('busy'),
    congestionChanged: all('congestionChanged'),
    rolesChanged: all('rolesChanged'),
    inputClass: all('inputClass'),
    sendsFirst: all('sendsFirst'),
    typeOfService: all('typeOfService'),
    packetSent: all('packetSent'),
    helloOptions: all('helloOptions'),
    helloReceived: all('helloReceived'),
    showsLiveness: all('showsLiveness'),
    silenceAllowedMs: all('silenceAllowedMs'),
    carrierLost: all('carrierLost'),
    allowsInterface: all('allowsInterface'),
    allowsAdjacency: all('allowsAdjacency'),
    allowsExchange: all('allowsExchange'),
    neighborChanging: all('neighborChanging'),
    neighborChanged: all('neighborChanged'),
    adjacencyLost: all('adjacencyLost'),
    floodsTo: all('floodsTo'),
    floodClass: all('floodClass'),
    gate: all('gate'),
    retransmitWaitMs: all('retransmitWaitMs'),
    retransmitted: all('retransmitted'),
    acknowledged: all('acknowledged'),
    acceptsLsa: all('acceptsLsa'),
    lsaReceived: all('lsaReceived'),
    lsaAdded: all('lsaAdded'),
    lsaWithdrawing: all('lsaWithdrawing'),
    opaqueBody: all('opaqueBody'),
    reviseLsa: all('reviseLsa'),
    originationDueMs: all('originationDueMs'),
    allowsRefresh: all('allowsRefresh'),
    defersFlush: all('defersFlush'),
    spfDueMs: all('spfDueMs'),
    allowsIncrementalSpf: all('allowsIncrementalSpf'),
    backup: all('backup'),
    lsaRestored: all('lsaRestored'),
  };
}

export const NO_HOOKS = hookTable([]);
