import { mkdirSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Table } from '../../daemon/api.js';
import type { ExternalRange, RouterConfig } from '../../ospf/config.js';
import { countPrefixes, withoutPrefixes } from '../../prefix-ranges.js';
import { admittedOf } from '../../redistribution.js';
import { Children, runDaemon } from '../children.js';
import { ConfigRejected, withoutKeys, type Remark } from '../config-file.js';
import { Console } from '../console.js';
import type { Peer } from '../peer.js';
import { versionOf } from '../version.js';
import { birdConfig } from './config.js';
import { FOLDER, LAST_LINE, SOCKET } from './control-socket.js';
import { withUserLines } from './user-lines.js';

const CONFIG_FILE = `${FOLDER}/bird.conf`;
const PLACED_FAULT = /bird\.conf:(\d+):\d+:? (.*)/;

const SHOW: Record<Table, string> = {
  neighbors: 'show ospf neighbors',
  database: 'show ospf lsadb',
  routes: 'show route',
  interfaces: 'show ospf interface',
  counters: 'show protocols all ospf1',
};

const [EXPORT_POLLS, EXPORT_POLL_MS] = [40, 50];

/** BIRD fills an export limit in an order of its own. So it is first given only the routes that came first. */
function withinLimit(config: RouterConfig): RouterConfig {
  const externals = admittedOf(config);
  return countPrefixes(externals) < countPrefixes(config.externals) ? { ...config, externals } : config;
}

export class Bird implements Peer {
  readonly routeProtocol = 12;
  private readonly children = new Children();
  private connecting = new AbortController();
  private console!: Console;
  private userLines = '';
  private blocked: ExternalRange[] = [];

  version(): string {
    return versionOf('bird');
  }

  async tryOut(config: RouterConfig, userLines: string): Promise<Remark[]> {
    this.userLines = userLines;
    const merged = withUserLines(birdConfig(config), userLines);
    this.write(config);
    const { failed, output } = runDaemon('bird', ['-p', '-c', CONFIG_FILE]);
    if (!failed) return merged.remarks;
    const [, number, said = output] = PLACED_FAULT.exec(output) ?? [];
    const line = merged.userLine(Number(number));
    const written =
      line === null ? merged.text.split('\n')[Number(number) - 1] : userLines.split('\n')[line - 1];
    const words = withoutKeys(number ? `"${written.trim()}": ${said}` : said, () => '...');
    throw new ConfigRejected({ line: number ? line : null, words });
  }

  async start(config: RouterConfig, afterGracefulStop: boolean): Promise<void> {
    const first = withinLimit(config);
    this.write(first);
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
    await this.offerTheRest(first, config);
  }

  async update(config: RouterConfig): Promise<void> {
    const first = withinLimit(config);
    const unblocked = withoutPrefixes(first.externals, this.blocked);
    // BIRD does not look at a blocked route again, so one that now has room is taken away and offered anew.
    if (countPrefixes(unblocked) < countPrefixes(first.externals))
      await this.configure({ ...first, externals: unblocked });
    await this.configure(first);
    await this.offerTheRest(first, config);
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

  /** BIRD's own limit blocks them, once it is full. */
  private async offerTheRest(first: RouterConfig, config: RouterConfig): Promise<void> {
    this.blocked = [];
    if (first === config) return;
    const full = new RegExp(`\\b${config.settings.redistributionLimit} exported`);
    for (let tries = 0; !full.test(await this.run(SHOW.counters)); tries++) {
      // Some are never exported, as in a stub area. The rest then have no way to be blocked, and are left out.
      if (tries === EXPORT_POLLS) return;
      await sleep(EXPORT_POLL_MS);
    }
    this.blocked = withoutPrefixes(config.externals, first.externals);
    await this.configure(config);
  }

  private async configure(config: RouterConfig): Promise<void> {
    this.write(config);
    await this.run('configure');
  }

  private write(config: RouterConfig): void {
    const text = birdConfig(config);
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(CONFIG_FILE, this.userLines === '' ? text : withUserLines(text, this.userLines).text);
  }

  private async run(command: string): Promise<string> {
    const answer = await this.console.ask(`${command}\n`);
    if (Number(LAST_LINE.exec(answer)?.[1]) >= 8000) throw new Error(`BIRD refused "${command}": ${answer}`);
    return answer;
  }
}
