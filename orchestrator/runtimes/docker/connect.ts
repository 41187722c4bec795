import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Docker from 'dockerode';
import type { Endpoint } from './endpoints.js';

export function socketPathOf({ url }: Endpoint): string | null {
  return /^(?:unix|npipe):\/\/(.+)/.exec(url)?.[1] ?? null;
}

export function connect(endpoint: Endpoint): Docker {
  const socketPath = socketPathOf(endpoint);
  if (socketPath) return new Docker({ socketPath, host: undefined });
  const {
    protocol,
    hostname: host,
    port,
    username,
  } = new URL(endpoint.url.includes('://') ? endpoint.url : `tcp://${endpoint.url}`);
  if (protocol === 'ssh:') {
    return new Docker({
      protocol: 'ssh',
      host,
      port: port || 22,
      username,
      sshOptions: { agent: process.env.SSH_AUTH_SOCK },
    });
  }
  const { tlsFolder } = endpoint;
  if (!tlsFolder) return new Docker({ protocol: 'http', host, port: port || 2375 });
  const [ca, cert, key] = ['ca', 'cert', 'key']
    .map((name) => join(tlsFolder, `${name}.pem`))
    .map((file) => (existsSync(file) ? readFileSync(file) : undefined));
  return new Docker({ protocol: 'https', host, port: port || 2376, ca, cert, key });
}

export function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number }).statusCode;
}
