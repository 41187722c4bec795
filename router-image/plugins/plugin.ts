import { SourceMap, type SourceMapPayload } from 'node:module';

/** A user's file of mechanisms, bundled into one CommonJS module. Plain data. */
export interface PluginCode {
  /** Without its folder. */
  file: string;
  code: string;
  /** As JSON. */
  sourceMap: string;
}

/** Where a plug-in went wrong, and how. */
export interface PluginFault {
  /** Relative to the plug-in's folder. */
  file: string;
  line: number | null;
  message: string;
}

export class PluginError extends Error {
  override name = 'PluginError';

  constructor(readonly fault: PluginFault) {
    super(`${fault.file}${fault.line === null ? '' : `:${fault.line}`}  ${fault.message}`);
  }
}

/** What stack traces call a plug-in's bundle. */
export const BUNDLE_NAME = 'stormlab-plugin';

/** In the bundle, from 0: where it was thrown, or else where the culprit begins. */
function positionOf({ code }: PluginCode, thrown: unknown, culprit: unknown): [number, number] | null {
  const frame = new RegExp(`^ +at .*${BUNDLE_NAME}:(\\d+):(\\d+)`, 'm').exec(
    String((thrown as Error | null)?.stack),
  );
  if (frame) return [Number(frame[1]) - 1, Number(frame[2]) - 1];
  const offset = typeof culprit === 'function' ? code.indexOf(String(culprit)) : -1;
  if (offset < 0) return null;
  const lines = code.slice(0, offset).split('\n');
  return [lines.length - 1, lines[lines.length - 1].length];
}

/** `culprit` is the plug-in's function that was called. */
export function pluginError(plugin: PluginCode, thrown: unknown, culprit?: unknown): PluginError {
  if (thrown instanceof PluginError) return thrown;
  const position = positionOf(plugin, thrown, culprit);
  const entry =
    position && new SourceMap(JSON.parse(plugin.sourceMap) as SourceMapPayload).findEntry(...position);
  const place =
    entry && 'originalLine' in entry
      ? { file: entry.originalSource, line: entry.originalLine + 1 }
      : { file: plugin.file, line: null };
  return new PluginError({ ...place, message: thrown instanceof Error ? thrown.message : String(thrown) });
}
