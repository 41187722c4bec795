import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';

const DOCKER_HUB = 'https://index.docker.io/v1/';

export interface Login {
  serveraddress: string;
  username?: string;
  password?: string;
  identitytoken?: string;
}

interface ClientConfig {
  auths?: Record<string, { auth?: string; identitytoken?: string } | undefined>;
  credHelpers?: Record<string, string | undefined>;
  credsStore?: string;
}

function clientConfig(env: NodeJS.ProcessEnv): ClientConfig {
  try {
    const file = join(env.DOCKER_CONFIG || join(homedir(), '.docker'), 'config.json');
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as ClientConfig;
  } catch {
    return {};
  }
}

/** What `docker login` has saved for the registry of images whose names start so, if anything. */
export async function loginFor(prefix: string, env: NodeJS.ProcessEnv = process.env): Promise<Login> {
  const [first] = prefix.split('/');
  const serveraddress = first !== 'docker.io' && /[.:]|^localhost$/.test(first) ? first : DOCKER_HUB;
  const { auths, credHelpers, credsStore } = clientConfig(env);
  const store = credHelpers?.[serveraddress] ?? credsStore;
  if (store) {
    const options = { input: serveraddress, env, reject: false };
    const { failed, stdout } = await execa(`docker-credential-${store}`, ['get'], options);
    if (failed) return { serveraddress };
    const { Username: username, Secret: secret } = JSON.parse(stdout) as { Username: string; Secret: string };
    return username === '<token>'
      ? { serveraddress, identitytoken: secret }
      : { serveraddress, username, password: secret };
  }
  const { auth, identitytoken } = auths?.[serveraddress] ?? auths?.[`https://${serveraddress}`] ?? {};
  if (identitytoken) return { serveraddress, identitytoken };
  if (!auth) return { serveraddress };
  const [username, ...rest] = Buffer.from(auth, 'base64').toString().split(':');
  return { serveraddress, username, password: rest.join(':') };
}
