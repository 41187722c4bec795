import { InputError } from '../errors.js';
import { isUp, withLab } from './client.js';
import type { ScenarioHints } from '../monitor/scenario-hints.js';
import type { Feed } from '../monitor/live/journal.js';

export interface LabFeed extends Feed {
  hints: ScenarioHints;
}

/** The feed of a live lab's listeners. With no name, that of the only lab that is up. */
export async function labFeed(asked: string | undefined): Promise<LabFeed> {
  const { name, monitored } = await withLab(asked, async (server) => ({
    name: (await server.call('summary')).name,
    monitored: await server.call('monitored'),
  }));
  if (!monitored) {
    throw new InputError(
      `The lab ${JSON.stringify(name)} has no listener. Add one to its scenario, as in ` +
        '"monitors": [{ "router": "r1" }], and bring it up again.',
    );
  }
  return {
    name: '',
    hints: { ...monitored, names: new Map(monitored.names), baselines: new Map(monitored.baselines) },
    page: (cursor) =>
      withLab(name, (server) => server.call('heard', cursor)).catch(async (error: unknown) => {
        if (await isUp(name)) throw error;
        return null;
      }),
  };
}
