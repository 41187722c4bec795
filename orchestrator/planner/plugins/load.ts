/** The files under a scenario's `plugins`, and the keys that they add to it. */

import { dirname, join, resolve } from 'node:path';
import type { Definition } from '../../../router-image/mechanisms/define.js';
import { MECHANISMS } from '../../../router-image/mechanisms/index.js';
import { evaluatePlugin } from '../../../router-image/plugins/evaluate.js';
import { guardMechanism } from '../../../router-image/plugins/guard.js';
import { PluginError } from '../../../router-image/plugins/plugin.js';
import { InputError } from '../../errors.js';
import { faultsIn } from '../../schema/check.js';
import { pathFrom, UnreadableFile } from '../../files/text.js';
import { pluginFiles } from '../scenario-format.js';
import { BUILT_IN_FORMAT, OspfFormat } from '../../format/ospf/format.js';
import type { PlannedPlugin } from '../../model/plan.js';
import { Problem, type Problems } from '../../schema/problems.js';
import { didYouMean, quoted } from '../../schema/wording.js';
import type { Path } from '../../schema/raw.js';
import { bundlePlugin } from './bundle.js';
import { faultsOfDefinition } from './check-definition.js';

export interface PluginFile {
  /** The file's absolute path. */
  path: string;
  planned: PlannedPlugin;
  mechanisms: Definition[];
}

export interface Plugins {
  files: PluginFile[];
  format: OspfFormat;
}

interface Options {
  trust: boolean;
  folderOf(path: Path): string;
  problems: Problems;
  /** What earlier calls for the same scenario have read. */
  loaded: Map<string, unknown>;
}

function once<T>(loaded: Options['loaded'], key: string, make: () => T): T {
  if (!loaded.has(key)) loaded.set(key, make());
  return loaded.get(key) as T;
}

function readPlugin(file: string, path: Path): PluginFile {
  try {
    const bundle = bundlePlugin(file);
    const exported = evaluatePlugin(bundle);
    const faults = (exported.length > 0 ? exported : [null]).flatMap(faultsOfDefinition);
    if (faults.length > 0) throw new InputError(faults.map((fault) => `${file}  ${fault}`).join('\n'));
    const mechanisms = exported.map((each) => guardMechanism(bundle, each as Definition));
    return {
      path: resolve(file),
      planned: { ...bundle, keys: mechanisms.map(({ key }) => key) },
      mechanisms,
    };
  } catch (error) {
    if (error instanceof UnreadableFile)
      throw new Problem(path, `cannot use ${quoted(file)}: ${error.reason}.`);
    if (!(error instanceof PluginError)) throw error;
    throw new PluginError({ ...error.fault, file: join(dirname(file), error.fault.file) });
  }
}

function checkKeys(files: readonly PluginFile[], problems: Problems): void {
  const owners = new Map(
    Object.keys(BUILT_IN_FORMAT.field.schema.properties ?? {}).map((key) => [key, 'stormlab']),
  );
  const known = [...MECHANISMS, ...files.flatMap(({ mechanisms }) => mechanisms)].map(({ key }) => key);
  files.forEach(({ planned, mechanisms }, index) => {
    const refuse = (message: string): void => problems.error(['plugins', index], message);
    for (const { key, needs = [], alsoWith = [] } of mechanisms) {
      const owner = owners.get(key);
      if (owner)
        refuse(`${quoted(planned.file)} defines "${key}", which ${owner} has already. Give it another key.`);
      owners.set(key, quoted(planned.file));
      for (const other of [...needs, ...alsoWith].filter((each) => !known.includes(each)))
        refuse(`"${key}" refers to ${quoted(other)}, which is no mechanism.${didYouMean(other, known)}`);
    }
  });
}

/** Throws at once if a plug-in cannot be used, since its keys would then all be called unknown. */
export function loadPlugins(raw: unknown, { trust, folderOf, problems, loaded }: Options): Plugins {
  if (raw === undefined) return { files: [], format: BUILT_IN_FORMAT };
  const faults = faultsIn(pluginFiles, raw);
  for (const { path, message } of faults) problems.error(['plugins', ...path], message);
  if (faults.length > 0) throw problems.failure();
  const names = pluginFiles.read(raw);
  if (names.length === 0) return { files: [], format: BUILT_IN_FORMAT };
  if (trust !== true) {
    const message =
      'a plug-in is code, and would run with your rights. If you trust it, add --trust (in the API, "trust: true").';
    problems.error(['plugins'], message);
    throw problems.failure();
  }
  const files = names.flatMap((name, index) => {
    const path = ['plugins', index];
    const file = pathFrom(folderOf(path), name);
    return problems.attempt(() => once(loaded, resolve(file), () => readPlugin(file, path))) ?? [];
  });
  if (files.length === names.length) checkKeys(files, problems);
  if (problems.any) throw problems.failure();
  const all = [...MECHANISMS, ...files.flatMap(({ mechanisms }) => mechanisms)];
  return {
    files,
    format: once(loaded, JSON.stringify(files.map(({ path }) => path)), () => new OspfFormat(all)),
  };
}
