/** What Podman does not offer, or not in every version, through the API that it shares with Docker. */

import type Docker from 'dockerode';

const NATIVE = '/v4.0.0/libpod';

function request(docker: Docker, method: string, path: string, body?: object): Promise<unknown> {
  const options = {
    path: `${NATIVE}${path}`,
    method,
    options: body,
    statusCodes: { 200: true, 201: true, 404: 'not found', 500: 'server error' },
  };
  return new Promise((resolve, reject) => {
    docker.modem.dial(options, (error, answer) => (error ? reject(error) : resolve(answer)));
  });
}

/** The cgroup controllers that Podman's user has. Its `info` for Docker's clients looks only for those of v1. */
export async function podmanControllers(docker: Docker): Promise<string[]> {
  const { host } = (await request(docker, 'GET', '/info')) as {
    host: { cgroupControllers?: string[] | null };
  };
  return host.cgroupControllers ?? [];
}

export async function setPodmanQuota(
  docker: Docker,
  id: string,
  quota: number,
  period: number,
): Promise<void> {
  await request(docker, 'POST', `/containers/${id}/update`, { cpu: { quota, period } });
}
