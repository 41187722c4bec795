/** The storm over the topology, with its slider. */

import type { Replay, ReplayFrame } from '../../model/result.js';
import type { LinkState, ReplayData } from '../browser.js';
import { CHARACTER_WIDTH, COLOURS, INK, MUTED, isNarrow, stacked } from '../figure.js';
import type { Gallery, Strip } from '../figure.js';
import { Html, html, xmlCharacters } from '../html.js';
import type { Content } from '../html.js';
import { formatSeconds } from '../verdict.js';
import { counted } from '../../schema/limits.js';
import { listed } from '../../schema/wording.js';
import { attributes, networkDrawing, withNames } from './map.js';
import { note } from './parts.js';
import { axisNumber } from './timeline.js';

const HEAT = ['#eef3f9', '#fdeeb3', '#fbd06b', '#f7a63f', '#ee7428', '#d43d1f', '#9c1127'];
const [DOWN, UNKNOWN] = [HEAT.length, HEAT.length + 1];
const FILLS = [...HEAT, INK, '#b7bec8'];
/** The scale of queues reaches at least this far, so that a short queue is never drawn as a severe one. */
const DEEP_QUEUE = 1000;
/** Above this load a router is never drawn as idle. */
const IDLE = 0.01;
const MOST_LISTED = 12;

type Measure = 'load' | 'queue';

export interface ReplayOptions {
  /** The routers to label where there is no room for all. */
  named: readonly string[];
  /** The network has virtual links of which the replay says nothing. */
  lacksVirtualLinks: boolean;
  /** A load of zero beside a queue stands for a report that was late. */
  lacksLateLoads: boolean;
}

function titleOf(frame: ReplayFrame, { lacksVirtualLinks }: ReplayOptions): string[] {
  const { seconds, routersDown, linksDown, linksNotFull, virtualLinksDown = [] } = frame;
  const [first = lacksVirtualLinks ? 'every physical adjacency is up' : 'every adjacency is up', ...rest] = [
    linksNotFull.length > 0 && `${counted(linksNotFull.length, 'link')} short of an adjacency`,
    linksDown.length > 0 && `${counted(linksDown.length, 'link')} down`,
    virtualLinksDown.length > 0 && `${counted(virtualLinksDown.length, 'virtual link')} down`,
    routersDown.length > 0 && `${counted(routersDown.length, 'router')} down`,
  ].filter((trouble) => trouble !== false);
  return [`At ${formatSeconds(seconds)}: ${first}${rest.length > 0 ? ',' : ''}`, rest.join(', ')];
}

function troublesOf(frame: ReplayFrame, { routers, links, virtualLinks = [] }: Replay): string {
  const sentence = (start: string, indexes: readonly number[], of: readonly { name: string }[]): string[] =>
    indexes.length > 0
      ? [
          `${start}: ${listed(
            indexes.map((index) => of[index].name),
            MOST_LISTED,
          )}.`,
        ]
      : [];
  return [
    ...sentence('Short of an adjacency', frame.linksNotFull, links),
    ...sentence('Links down', frame.linksDown, links),
    ...sentence('Virtual links down', frame.virtualLinksDown ?? [], virtualLinks),
    ...sentence('Routers down', frame.routersDown, routers),
  ].join(' ');
}

function replayData(replay: Replay, fullQueue: number, options: ReplayOptions): ReplayData {
  const { frames, links } = replay;
  const [thin, thick] = links.length > 600 ? ['0.35', '2'] : links.length > 60 ? ['1', '2.5'] : ['1.5', '3'];
  const levels = (values: (number | null)[], down: Set<number>, share: (value: number) => number): string =>
    values
      .map((value, router) =>
        down.has(router) ? DOWN : value === null ? UNKNOWN : Math.round(share(value) * (HEAT.length - 1)),
      )
      .join('');
  const stroke = (colour: string, width: string, dashes = 'none'): Record<string, string> => ({
    stroke: colour,
    'stroke-width': width,
    'stroke-dasharray': dashes,
  });
  return {
    fills: FILLS,
    strokes: {
      up: stroke('#9da8b8', thin),
      notFull: stroke('#7b2fbf', thick),
      down: stroke(INK, thick, '3 3'),
    },
    frames: frames.map((frame) => ({
      seconds: frame.seconds,
      title: titleOf(frame, options),
      troubles: xmlCharacters(troublesOf(frame, replay)),
      load: levels(
        frame.load.map((load, router) =>
          options.lacksLateLoads && load === 0 && frame.queueDepth[router] ? null : load,
        ),
        new Set(frame.routersDown),
        (load) => (load > IDLE ? Math.max(load, 1 / (HEAT.length - 1)) : 0),
      ),
      queue: levels(
        frame.queueDepth,
        new Set(frame.routersDown),
        (depth) => Math.log1p(depth) / Math.log1p(fullQueue),
      ),
      down: frame.linksDown,
      notFull: frame.linksNotFull,
    })),
  };
}

function keyStrip({ strokes }: ReplayData, fullQueue: number, shown: Measure, width: number): Strip {
  const scale = (measure: Measure, from: string, to: string): Html =>
    html`<g data-scale="${measure}" display="${measure === shown ? 'inline' : 'none'}"
      ><text x="40" y="10" text-anchor="end">${from}</text><text x="148" y="10">${to}</text></g
    >`;
  const labelled = (swatch: Html, label: string): [number, Content] => [
    Math.round(44 + CHARACTER_WIDTH * label.length),
    [swatch, html`<text x="30" y="10">${label}</text>`],
  ];
  const line = (state: LinkState): Html =>
    html`<path d="M0,6h24" ${attributes({ ...strokes[state], 'stroke-width': '2.5' })}></path>`;
  const heat = [
    HEAT.map(
      (fill, level) => html`<rect x="${45 + 14 * level}" width="14" height="12" fill="${fill}"></rect>`,
    ),
    html`<rect x="45" width="98" height="12" fill="none" stroke="${MUTED}" stroke-width="0.5"></rect>`,
    scale('load', 'Idle', 'always busy'),
    scale('queue', 'Empty', `${axisNumber(fullQueue)} packets (log scale)`),
  ];
  const entries: [number, Content][] = [
    [320, heat],
    labelled(html`<circle cx="18" cy="6" r="6" fill="${FILLS[DOWN]}"></circle>`, 'Router down'),
    labelled(line('down'), 'Link down'),
    labelled(line('notFull'), 'Link working, but an adjacency lost'),
  ];
  let [x, y] = [4, 4];
  const content = entries.map(([length, entry]) => {
    if (x + length > width) [x, y] = [4, y + 20];
    return html`<g transform="translate(${(x += length) - length},${y})">${entry}</g>`;
  });
  return { height: y + 20, content };
}

function titleStrip(title: readonly string[], width: number): Strip {
  if (!isNarrow(width)) {
    const whole = title.join(' ').trim();
    return {
      height: 22,
      content: html`<text data-title="" x="8" y="16" font-size="14" font-weight="bold">${whole}</text>`,
    };
  }
  return {
    height: 32,
    content: title.map(
      (line, row) =>
        html`<text data-title="${row}" x="8" y="${14 + 14 * row}" font-weight="bold">${line}</text>`,
    ),
  };
}

/** Over the slider: how severe each moment was. */
function trackOf(severity: readonly number[]): Html {
  const most = Math.max(...severity) || 1;
  const outline = severity
    .map((each, index) => `${index},${Math.round(100 - (100 * each) / most)}`)
    .join(' ');
  const end = severity.length - 1;
  return html`<svg viewBox="0 0 ${end || 1} 100" preserveAspectRatio="none" aria-hidden="true">
    <polygon points="0,100 ${outline} ${end},100" fill="${COLOURS[5]}" fill-opacity="0.45"></polygon>
  </svg>`;
}

/** It opens at the worst moment. */
export function replayOf(replay: Replay, options: ReplayOptions, gallery: Gallery): Html {
  const sum = (values: (number | null)[]): number =>
    values.reduce<number>((total, each) => total + (each ?? 0), 0);
  const { frames, routers, links } = replay;
  const fullQueue = Math.max(
    DEEP_QUEUE,
    ...frames.map(({ queueDepth }) =>
      queueDepth.reduce<number>((most, each) => Math.max(most, each ?? 0), 0),
    ),
  );
  const severity = frames.map(
    ({ load, queueDepth, linksNotFull, linksDown, routersDown, virtualLinksDown = [] }) =>
      (sum(load) + sum(queueDepth) / fullQueue + routersDown.length) / routers.length +
      (4 * linksNotFull.length + linksDown.length + virtualLinksDown.length) / (links.length || 1),
  );
  const worst = severity.indexOf(Math.max(...severity));
  // Where every router is fully loaded, only the queues tell them apart.
  const meanLoad = sum(frames[worst].load) / routers.length;
  const measure = meanLoad > 0.8 || meanLoad < 0.03 ? 'queue' : 'load';
  const data = replayData(replay, fullQueue, options);
  const frame = data.frames[worst];
  const [down, notFull] = [new Set(frame.down), new Set(frame.notFull)];
  const map = networkDrawing(replay, {
    link: (index) => ({
      title: links[index].name,
      stroke: data.strokes[down.has(index) ? 'down' : notFull.has(index) ? 'notFull' : 'up'],
    }),
    router: (index) => ({ title: routers[index].name, fill: FILLS[Number(frame[measure][index])] }),
    named: options.named,
  });
  const figure = gallery.add(
    'topology',
    (width) =>
      stacked([titleStrip(frame.title, width), map(width), keyStrip(data, fullQueue, measure, width)], width),
    'A frame shows the deepest queue, the mean CPU load and all that was down since the frame before. The replay ' +
      'opens at the worst. Squares are LANs; a grey router did not report this measure. Tap a router or a link for its name.',
  );
  const option = (value: Measure, label: string): Html =>
    html`<option value="${value}" ${value === measure && 'selected'}>${label}</option>`;
  return html`<div class="replay">
    <div class="player control" hidden>
      <button class="play">Play</button>
      <div class="track">
        ${trackOf(severity)}<input
          type="range"
          aria-label="Time"
          min="0"
          max="${frames.length - 1}"
          value="${worst}"
        />
      </div>
      <select class="measure" aria-label="What the colour of a router shows">
        ${option('load', 'CPU')}${option('queue', 'Queue')}
      </select>
    </div>
    ${withNames(figure)} ${note(html`<span class="troubles">${frame.troubles}</span>`)}
    ${new Html(`<script type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`)}
  </div>`;
}
