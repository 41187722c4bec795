import { InputError } from '../../errors.js';

/** What belongs to a swarm and not to a scenario, and so comes from the environment. */
export interface SwarmSettings {
  registry: string | null;
  constraints: string[];
  /** 0 takes any that is free. */
  port: number;
  /** A router reserves its `cpu` divided by this. */
  overcommit: number;
}

const REGISTRY = /^[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?(\/[a-z0-9]+([._-]+[a-z0-9]+)*)*$/;
const CONSTRAINT = /^(node|engine)\.[\w.-]+ *[=!]= *\S/;

export function swarmSettings(env: NodeJS.ProcessEnv = process.env): SwarmSettings {
  const read = (name: string, isRight: (text: string) => boolean, right: string): string | null => {
    const text = env[name]?.trim() || null;
    if (text === null || isRight(text)) return text;
    throw new InputError(`${name} is ${JSON.stringify(text)}. It should be ${right}.`);
  };
  const listOf = (text: string | null): string[] => text?.split(',').map((each) => each.trim()) ?? [];
  const unslashed = (text: string): string => text.replace(/\/$/, '');
  const registry = read(
    'STORMLAB_REGISTRY',
    (text) => REGISTRY.test(unslashed(text)),
    'the start of an image name, in lower case and without https://, such as registry.example.org:5000/lab',
  );
  const constraints = read(
    'STORMLAB_SWARM_CONSTRAINTS',
    (text) => listOf(text).every((each) => CONSTRAINT.test(each)),
    'placement constraints with commas between, such as node.labels.stormlab==yes,node.role!=manager',
  );
  const port = read(
    'STORMLAB_SWARM_PORT',
    (text) => /^\d+$/.test(text) && Number(text) >= 1024 && Number(text) <= 65_535,
    'a TCP port from 1024 to 65535',
  );
  const overcommit = read(
    'STORMLAB_SWARM_OVERCOMMIT',
    (text) => Number.isFinite(Number(text)) && Number(text) >= 1,
    'a number that is 1 or more',
  );
  return {
    registry: registry && unslashed(registry),
    constraints: listOf(constraints),
    port: Number(port ?? 0),
    overcommit: Number(overcommit ?? 1),
  };
}
