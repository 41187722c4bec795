import type { PlannedRouter, RouterKind } from '../../model/plan.js';
import type { RouterProgram } from '../../model/router-kinds/definition.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { ProgramName } from './programs.js';

export function routerProgram(kind: RouterKind): RouterProgram<ProgramName> {
  return ROUTER_KINDS[kind].program;
}

export function memoryLimitOf({ kind, memoryBytes }: PlannedRouter): number | null {
  return memoryBytes && memoryBytes + (routerProgram(kind).supervisorBytes ?? 0);
}

export function commandOf({ name, nodeFlags }: RouterProgram, folder: string): string[] {
  return [...nodeFlags, `${folder}/${name}.cjs`];
}
