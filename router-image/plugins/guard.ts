/** Wraps a plug-in's functions, so that whatever goes wrong in one is a `PluginError` with its place. */

import { inspect } from 'node:util';
import type { Definition } from '../mechanisms/define.js';
import type { Gate, Hooks, RouterView, TimerView } from '../ospf/hooks.js';
import { FLAG, GATE_ANSWERS, HOOK_ANSWERS, NOTHING, type Answer } from './answers.js';
import { pluginError, type PluginCode } from './plugin.js';

type Callable = (...args: never[]) => unknown;

const HOOKS: Answer = [
  'an object of hooks',
  (answer) => typeof answer === 'object' && answer !== null && !(answer instanceof Promise),
];
const MESSAGE: Answer = ['text, or false', (answer) => !answer || typeof answer === 'string'];

function guarded<F extends Callable>(
  plugin: PluginCode,
  name: string,
  [phrase, holds]: Answer,
  call: F,
  owner?: object,
): F {
  return ((...args) => {
    let answer: unknown;
    try {
      answer = call.apply(owner, args);
    } catch (error) {
      throw pluginError(plugin, error, call);
    }
    if (holds(answer)) return answer;
    // This message takes the place of whatever it would reject with.
    if (answer instanceof Promise) answer.catch(() => undefined);
    const found =
      answer instanceof Promise ? 'a promise' : inspect(answer, { depth: 0, breakLength: Infinity });
    throw pluginError(plugin, `${name} returned ${found.slice(0, 80)}, but it must return ${phrase}.`, call);
  }) as F;
}

function guardedMethods<T extends object>(
  plugin: PluginCode,
  methods: T,
  answers: Record<keyof T, Answer>,
): T {
  const all = methods as Record<string, unknown>;
  const isPlain = Object.getPrototypeOf(methods) === Object.prototype;
  const stranger = Object.keys(all).find(
    (name) => typeof all[name] === 'function' && !Object.hasOwn(answers, name),
  );
  if (isPlain && stranger !== undefined) {
    const message = `there is no hook named "${stranger}". These are: ${Object.keys(answers).join(', ')}.`;
    throw pluginError(plugin, message, all[stranger]);
  }
  const given = Object.entries<Answer>(answers).filter(([name]) => all[name] !== undefined);
  return Object.fromEntries(
    given.map(([name, answer]) => [name, guarded(plugin, name, answer, all[name] as Callable, methods)]),
  ) as T;
}

function checkedTimer(timer: TimerView): TimerView {
  const checked =
    (name: 'at' | 'after' | 'within') =>
    (ms: number): void => {
      if (typeof ms !== 'number' || Number.isNaN(ms))
        throw new Error(`A timer takes milliseconds, not ${inspect(ms)}.`);
      timer[name](ms);
    };
  return {
    get running() {
      return timer.running;
    },
    at: checked('at'),
    after: checked('after'),
    within: checked('within'),
    cancel: () => timer.cancel(),
  };
}

function guardedView(plugin: PluginCode, { counters = {} }: Definition, router: RouterView): RouterView {
  const own: Pick<RouterView, 'timer' | 'count'> = {
    timer: (fire) => checkedTimer(router.timer(guarded(plugin, 'A timer', NOTHING, fire))),
    count(counter) {
      if (!Object.hasOwn(counters, counter))
        throw new Error(`"${counter}" is not among the mechanism's "counters".`);
      router.count(counter);
    },
  };
  return Object.assign(Object.create(router) as RouterView, own);
}

export function guardMechanism(plugin: PluginCode, definition: Definition): Definition {
  const { error, warning } = definition;
  const create = guarded(plugin, 'create', HOOKS, definition.create, definition);
  return {
    ...definition,
    error: error && guarded(plugin, 'error', MESSAGE, error, definition),
    warning: warning && guarded(plugin, 'warning', MESSAGE, warning, definition),
    create(router) {
      const hooks = guardedMethods<Hooks>(
        plugin,
        create(guardedView(plugin, definition, router)),
        HOOK_ANSWERS,
      );
      const { gate, backup } = hooks;
      if (gate) {
        hooks.gate = (iface, neighbor): Gate | null => {
          const made = gate(iface, neighbor);
          return made && guardedMethods(plugin, made, GATE_ANSWERS);
        };
      }
      if (backup) {
        hooks.backup = (): ReturnType<typeof backup> => {
          const keeps = backup();
          return keeps && guarded(plugin, "backup's function", FLAG, keeps);
        };
      }
      return hooks;
    },
  };
}
