import { Console } from 'node:console';
import { compileFunction } from 'node:vm';
import { defineMechanism } from '../mechanisms/define.js';
import { BUNDLE_NAME, pluginError, type PluginCode } from './plugin.js';

const refused = (advice: string) => (): never => {
  throw new Error(advice);
};
const noTimer = refused("A mechanism runs by the router's clock. Use router.timer.");

/** These would make runs unrepeatable, or differ between runtimes. It is no sandbox. */
function globals(): Record<string, unknown> {
  return {
    Math: Object.create(Math, {
      random: { value: refused('Math.random would keep a run from repeating. Use router.random.') },
    }),
    setTimeout: noTimer,
    setInterval: noTimer,
    setImmediate: noTimer,
    // Standard output is a daemon's control channel, and the result under --json.
    console: new Console(process.stderr),
    // The bundler leaves no other import.
    require: () => ({ defineMechanism }),
  };
}

const compiled = new WeakMap<PluginCode, (module: object) => void>();

function compile({ code }: PluginCode): (module: object) => void {
  const scope = globals();
  const run = compileFunction(code, ['module', 'exports', ...Object.keys(scope)], { filename: BUNDLE_NAME });
  return (module) => void run(module, (module as { exports: unknown }).exports, ...Object.values(scope));
}

/**
 * Runs the plug-in's top level, and gives its default export as a list. Each call starts afresh, so that routers in
 * one process share no more than those in containers do.
 */
export function evaluatePlugin(plugin: PluginCode): unknown[] {
  const module = { exports: {} as { __esModule?: boolean; default?: unknown } };
  try {
    if (!compiled.has(plugin)) compiled.set(plugin, compile(plugin));
    compiled.get(plugin)?.(module);
  } catch (error) {
    throw pluginError(plugin, error);
  }
  return [module.exports.__esModule ? module.exports.default : module.exports].flat();
}
