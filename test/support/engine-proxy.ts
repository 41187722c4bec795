import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { socketPathOf } from '../../orchestrator/runtimes/docker/connect.js';
import { scratch } from './real-time.js';

/**
 * Stands before a real engine, and gives its DOCKER_HOST. `info` is laid over the engine's own, and `update`
 * rewrites each change to a container's limits.
 */
export async function engineProxy(t, endpoint, { info, update = (same) => same }) {
  const socketPath = socketPathOf(endpoint);
  const server = createServer(async (asked, answer) => {
    const { method, url: path, headers } = asked;
    const body = /\/update\b/.test(path) ? JSON.stringify(update(await json(asked))) : null;
    if (body) headers['content-length'] = String(body.length);
    const passed = request({ socketPath, method, path, headers, agent: false }, async (real) => {
      if (/\/info\b/.test(path)) return answer.end(JSON.stringify({ ...(await json(real)), ...info }));
      answer.writeHead(real.statusCode, real.headers).flushHeaders();
      real.on('error', () => answer.destroy()).pipe(answer);
    });
    passed.on('error', () => answer.destroy());
    answer.on('close', () => passed.destroy());
    if (body) passed.end(body);
    else asked.pipe(passed);
  });
  server.on('upgrade', ({ method, url, headers }, near, head) => {
    const far = connect(socketPath);
    const fields = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    far.write(`${method} ${url} HTTP/1.1\r\n${fields.join('')}\r\n`);
    far.write(head);
    near.on('error', () => far.destroy()).pipe(far);
    far.on('error', () => near.destroy()).pipe(near);
  });
  const file = join(scratch(t), 'proxy.sock');
  await once(server.listen(file).unref(), 'listening');
  return `unix://${file}`;
}
