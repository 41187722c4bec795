import type { MetricName } from '../../model/metrics.js';
import type { Failure, SurveyResult } from '../../model/searches.js';
import { counted } from '../../schema/limits.js';
import { listed } from '../../schema/wording.js';
import { formatMetric } from '../terminal.js';
import { expectationLine, formatSeconds } from '../verdict.js';
import { recoverySection } from './account.js';
import type { Account, Cell, Section } from './account.js';

const COLUMNS: Partial<Record<MetricName, string>> = {
  prefixOutageSeconds: 'Prefix outage',
  peakRoutersIsolated: 'Routers isolated',
  convergenceSeconds: 'Convergence time',
  adjacencyLosses: 'Adjacencies lost',
};

export const headingOf = (metric: MetricName): string => COLUMNS[metric] ?? metric;

export const nameOf = ({ link, router }: Failure): string =>
  link === undefined ? `router ${router}` : `link ${link}`;

export function figureOf(
  { metrics, status }: Pick<Failure, 'metrics' | 'status'>,
  metric: MetricName,
): string {
  if (!metrics || status === 'error') return 'error';
  const isNever = /onvergenceSeconds$/.test(metric) && !metrics.converged;
  return isNever ? 'never' : formatMetric(metric, metrics[metric]);
}

const leadingToRun = (failure: Failure): Cell => ({
  text: nameOf(failure),
  path: failure.page ?? (failure.folder && `${failure.folder}/result.json`),
});

function verdictOf({ failures, planned, by }: SurveyResult): string {
  const [worst] = failures;
  if (!worst) return 'No failure was tried.';
  const single = failures.filter(({ singlePointOfFailure }) => singlePointOfFailure).length;
  const failed = failures.filter(({ status }) => status === 'failed').length;
  const tried =
    failures.length < planned
      ? `${failures.length} of ${counted(planned, 'failure')}`
      : counted(planned, 'failure');
  const isTie = failures.length > 1 && failures.every((each) => each.metrics?.[by] === worst.metrics?.[by]);
  return [
    isTie
      ? `All ${tried} give the same ${by}, ${figureOf(worst, by)}.`
      : `The ${planned === 1 ? 'only failure' : `worst of ${tried}`} is that of ${nameOf(worst)}: ${by} is ${figureOf(worst, by)}.`,
    single === 0
      ? 'None cuts a router off.'
      : `Of them, ${counted(single, 'is a single point', 'are single points')} of failure.`,
    failed > 0 && `${counted(failed, 'breaks', 'break')} an expectation.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function rankingOf({ failures, by, baseline, silent, lastingSeconds }: SurveyResult): Section {
  const metrics = [...new Set([by, ...(Object.keys(COLUMNS) as MetricName[])])];
  const judged = failures.some(({ status }) => status === 'failed');
  const before =
    baseline && baseline[by] ? [`With no failure added, ${by} is ${formatMetric(by, baseline[by])}.`] : [];
  return {
    title: `Worst first, ${silent ? 'without' : 'with'} loss of carrier`,
    table: {
      head: ['Failure', ...metrics.map(headingOf), ...(judged ? ['Expectations'] : [])],
      rows: failures.map((failure) => [
        leadingToRun(failure),
        ...metrics.map((metric) => figureOf(failure, metric)),
        ...(judged
          ? [failure.status === 'failed' ? 'FAILED' : failure.status === 'passed' ? 'held' : '-']
          : []),
      ]),
      left: 1,
      file: 'failures.csv',
      shown: 10,
    },
    lines: [
      ...before,
      ...(lastingSeconds === null
        ? []
        : [
            `An outage that is never mended is counted for ${formatSeconds(lastingSeconds)}, or until the network has settled.`,
          ]),
      'Each run has a scenario.json that repeats it.',
    ],
  };
}

export function surveyAccount(result: SurveyResult): Account {
  const { failures, sufferers, recovery, trials } = result;
  const single = failures.filter(({ singlePointOfFailure }) => singlePointOfFailure);
  const trialOf = new Map(trials.map((trial) => [trial.values.tried, trial]));
  const sections: (Section | false)[] = [
    failures.length > 0 && rankingOf(result),
    single.length > 0 && {
      title: 'Single points of failure',
      table: {
        head: ['Failure', 'Cuts off'],
        rows: single.map((each) => [
          leadingToRun(each),
          listed(each.cutsOff, 4) || "routers that the scenario's events leave no other way",
        ]),
        left: 2,
        file: 'failures.csv',
        shown: 5,
      },
    },
    sufferers.length > 0 && {
      title: 'Routers that suffer most, over all failures but their own',
      table: {
        head: ['Router', 'Prefix outage', 'Adjacencies lost', 'Times cut off'],
        rows: sufferers.map(({ router, prefixOutageSeconds, adjacencyLosses, timesCutOff }) => [
          router,
          formatSeconds(prefixOutageSeconds),
          String(adjacencyLosses),
          String(timesCutOff),
        ]),
        left: 1,
        file: 'routers.csv',
        shown: 5,
      },
    },
    ...recoverySection(recovery, recovery?.of),
  ];
  return {
    verdict: verdictOf(result),
    sections: sections.filter((section) => section !== false),
    cases: failures.map((failure) => {
      const trial = trialOf.get(nameOf(failure));
      return {
        name: `survives the failure of ${nameOf(failure)}`,
        ...(failure.status === 'failed' && { failure: trial?.broken.map(expectationLine).join('; ') }),
        ...(failure.status === 'error' && { error: trial?.message }),
      };
    }),
  };
}
