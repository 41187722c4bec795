import { mkdirSync, writeFileSync } from 'node:fs';
import type { Table } from '../../daemon/api.js';
import type { RouterConfig } from '../../ospf/config.js';
import { Children } from '../children.js';
import { Console } from '../console.js';
import type { Peer } from '../peer.js';
import { versionOf } from '../version.js';
import { birdConfig } from './config.js';

const FOLDER = '/run/bird';
const CONFIG_FILE = `${FOLDER}/bird.conf`;
const SOCKET = `${FOLDER}/bird.ctl`;
/** An answer's last line has a space after its code. Codes from 8000 are errors. */
const LAST_LINE = /(?:^|\n)(\d{4}) .*\n$/;

const SHOW: Record<Table, string> = {
  neighbors: 'show ospf neighbors',
  database: 'show ospf lsadb',
  routes: 'show route',
  interfaces: 'show ospf interface',
  counters: 'show protocols all ospf1',
};

export class Bird implements Peer {
  readonly routeProtocol = 12;
  private readonly children = new Children();
  private connecting = new AbortController();
  private console!: Console;

  version(): string {
    return versionOf('bird');
  }

  async start(config: RouterConfig, afterGracefulStop: boolean): Promise<void> {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(CONFIG_FILE, birdConfig(config));
    this.connecting = new AbortController();
    this.children.start('bird', [
      '-f',
      '-c',
      CONFIG_FILE,
      '-s',
      SOCKET,
      ...(afterGracefulStop ? ['-R'] : []),
    ]);
    this.console = await Console.open(SOCKET, LAST_LINE, this.connecting.signal);
    // BIRD sends a greeting first, which must be read.
    await this.console.ask('');
  }

  async update(config: RouterConfig): Promise<void> {
    writeFileSync(CONFIG_FILE, birdConfig(config));
    await this.run('configure');
  }

  /** BIRD sends its grace-LSAs as it stops. */
  async prepareRestart(): Promise<void> {}

  stopGracefully(): Promise<void> {
    return this.children.end('bird', () => this.run('graceful restart').catch(() => undefined));
  }

  crash(): Promise<void> {
    this.connecting.abort();
    return this.children.end('bird');
  }

  async show(table: Table): Promise<string> {
    return (await this.run(SHOW[table])).replace(/^(\d{4}[ -]| )/gm, '').replaceAll('\t', '  ');
  }

  private async run(command: string): Promise<string> {
    const answer = await this.console.ask(`${command}\n`);
    if (Number(LAST_LINE.exec(answer)?.[1]) >= 8000) throw new Error(`BIRD refused "${command}": ${answer}`);
    return answer;
  }
}
