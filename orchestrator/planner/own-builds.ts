/** A peer's `image` and `config`. */

import { createHash } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { withoutKeys } from '../../router-image/peers/config-file.js';
import { safeFileName } from '../files/file-names.js';
import { pathFrom, readBytes, textOf, UnreadableFile } from '../files/text.js';
import type { Layout, LayoutRouter } from '../layout/layout.js';
import type { PlannedConfigFile, PlannedRouter } from '../model/plan.js';
import { isPeer, kindsThat, ROUTER_KINDS, type RouterKind } from '../model/router-kinds/index.js';
import { LIMITS } from '../schema/limits.js';
import { Problem, type Problems } from '../schema/problems.js';
import type { Path, RawObject } from '../schema/raw.js';
import { quoted } from '../schema/wording.js';
import { COPY_NAME } from './plugins/bundle.js';
import type { StandIn } from './resolved.js';

export interface TrustContext {
  trust: boolean;
  folderOf(path: Path): string;
  /** What earlier loads of the same scenario have read. */
  loaded: Map<string, unknown>;
}

export type OwnBuild = Pick<PlannedRouter, 'image' | 'configFile'>;

const NEEDS_TRUST = {
  image: 'an image is code, and would run as root in a container',
  config: 'a configuration can make its daemon read and write files, as root',
};

function checkUse(router: LayoutRouter, key: 'image' | 'config', trust: boolean): void {
  const path = router.pathOf(key);
  if (!isPeer(router.settings.kind)) {
    const message = `only a router of the kind ${kindsThat(isPeer)} takes "${key}". Set "kind" too, or set this to null for the others.`;
    throw new Problem(path, message);
  }
  if (trust !== true)
    throw new Problem(path, `${NEEDS_TRUST[key]}. If you trust it, add --trust (in the API, "trust: true").`);
}

function readText(name: string, path: Path, { loaded }: TrustContext): ReturnType<typeof textOf> {
  const key = `config ${resolve(name)}`;
  try {
    if (!loaded.has(key)) loaded.set(key, textOf(readBytes(name, LIMITS.configBytes, 'files only'), name));
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    throw new Problem(path, `cannot use ${quoted(name)}: ${error.reason}.`);
  }
  return loaded.get(key) as ReturnType<typeof textOf>;
}

/** By router. */
export function planOwnBuilds(
  { routers }: Layout,
  context: TrustContext,
  standIn: StandIn,
  problems: Problems,
): OwnBuild[] {
  const files = new Map<string, PlannedConfigFile>();
  function configFile(given: string, path: Path, kind: RouterKind): PlannedConfigFile {
    const name = pathFrom(context.folderOf(path), given);
    const known = files.get(name);
    if (known) return known;
    const { text, assumption } = readText(name, path, context);
    if (assumption) problems.warn(path, assumption);
    for (const { line, words } of ROUTER_KINDS[kind].peer?.linesLeftOut(text) ?? [])
      problems.warn(path, `on line ${line} of ${quoted(name)}, ${words}.`);
    const kept = withoutKeys(text, standIn);
    const digest = createHash('sha256').update(kept).digest('hex').slice(0, 12);
    const copy = { file: `${digest}-${safeFileName(basename(name).replace(COPY_NAME, ''))}`, text: kept };
    const file = { name, text, path: resolve(name), copy };
    files.set(name, file);
    return file;
  }
  return routers.map((router) => {
    const { image, config } = router.settings;
    const build: OwnBuild = {};
    if (image !== null)
      problems.attempt(() => {
        checkUse(router, 'image', context.trust);
        build.image = image;
      });
    if (config !== null)
      problems.attempt(() => {
        checkUse(router, 'config', context.trust);
        build.configFile = configFile(config, router.pathOf('config'), router.settings.kind);
      });
    return build;
  });
}

/** The resolved scenario, in which each router that has a `config` names it by `pathOf`, and the defaults name none. */
export function withConfigPaths(
  resolved: RawObject,
  routers: readonly OwnBuild[],
  pathOf: (file: PlannedConfigFile) => string,
): RawObject {
  const { defaults, topology } = resolved as {
    defaults: { router: RawObject };
    topology: { routers: RawObject[] };
  };
  if (!routers.some(({ configFile }) => configFile)) return resolved;
  const named = topology.routers.map((router, index) => {
    const { configFile } = routers[index];
    return configFile ? { ...router, config: pathOf(configFile) } : router;
  });
  return {
    ...resolved,
    defaults: { ...defaults, router: { ...defaults.router, config: null } },
    topology: { ...topology, routers: named },
  };
}
