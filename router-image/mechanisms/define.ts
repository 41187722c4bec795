/** How a mechanism is declared: its settings as plain data, which the orchestrator checks, documents and reads. */

import type { Hooks, Mechanism, RouterView } from '../ospf/hooks.js';
import type { OspfSettings } from '../ospf/settings.js';

interface Described {
  readonly help: string;
}

/** Defaults and limits are written as in a scenario. A null default lets the setting be null. */
export type Setting = Described &
  (
    | { readonly type: 'flag'; readonly default: boolean }
    | {
        readonly type: 'integer' | 'number';
        readonly default: number | null;
        readonly min: number;
        readonly max: number;
      }
    /** In milliseconds, up to an hour unless it says otherwise. A scenario drops the "Ms" at the end of its name. */
    | {
        readonly type: 'duration';
        readonly default: string | null;
        readonly min?: string;
        readonly max?: string;
      }
    /** From 0 to 1; in bits a second; in events a second. */
    | { readonly type: 'percentage' | 'speed' | 'rate'; readonly default: string | null }
    | { readonly type: 'choice'; readonly default: string; readonly choices: readonly string[] }
    | { readonly type: 'group'; readonly settings: Settings }
  );

export type Settings = Readonly<Record<string, Setting>>;

export type ValueOf<S> = S extends { type: 'group'; settings: infer Inner }
  ? ValuesOf<Inner>
  : S extends { type: 'choice'; choices: readonly (infer Choice)[] }
    ? Choice
    : S extends { type: 'flag' }
      ? boolean
      : S extends { default: null }
        ? number | null
        : number;

export type ValuesOf<S> = { readonly [Name in keyof S]: ValueOf<S[Name]> };

/** A setting that stands for the whole mechanism. `true` gives its default, or where that is null, `true`. */
type SoleValue<S> = S extends { default: null } ? number | true : ValueOf<S>;

export interface Definition<Value = unknown, Counter extends string = string> extends Mechanism<Value> {
  readonly help: string;
  /** With these, a scenario gives it `true`, `false` or an object. With neither these nor `value`, no object. */
  readonly settings?: Settings;
  /** With this, a scenario gives it `true`, `false` or that one value. */
  readonly value?: Setting;
  /** The choice of `value` that also means off. */
  readonly off?: string;
  /** What each counter counts. A result has them as `KEY:counter`. */
  readonly counters?: Readonly<Record<Counter, string>>;
  /** The keys of mechanisms that it switches on, unless the scenario switches them off. */
  readonly needs?: readonly string[];
  /** Why these settings cannot work, and why they are unwise; false where all is well. */
  error?(value: Value, settings: OspfSettings): string | false;
  /** `isByHand` says whether the scenario itself sets a key that its profile does not. */
  warning?(value: Value, settings: OspfSettings, isByHand: (key: string) => boolean): string | false;
  create(router: RouterView<Value, Counter>): Hooks;
}

type Shaped<Value, Counter extends string, Shape> = Omit<Definition<Value, Counter>, 'settings' | 'value'> &
  Shape;

export function defineMechanism<const S extends Settings, Counter extends string = never>(
  definition: Shaped<NoInfer<ValuesOf<S>>, Counter, { settings: S }>,
): Definition<ValuesOf<S>>;
export function defineMechanism<const S extends Setting, Counter extends string = never>(
  definition: Shaped<NoInfer<SoleValue<S>>, Counter, { value: S }>,
): Definition<SoleValue<S>>;
export function defineMechanism<Counter extends string = never>(
  definition: Shaped<true, Counter, unknown>,
): Definition<true>;
export function defineMechanism(definition: Definition): Definition {
  return definition;
}

/** A mechanism's setting among those of a router or an interface; null where it is off. */
export function settingOf<Value>(
  { key }: Definition<Value>,
  { mechanisms }: Pick<OspfSettings, 'mechanisms'>,
): Value | null {
  return (mechanisms[key] as Value | undefined) ?? null;
}
