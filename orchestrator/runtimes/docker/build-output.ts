import type Docker from 'dockerode';

const MOST_LINES = 8;
const LONGEST_LINE = 300;
const STEP = /^step \d+/i;
/** The builder's own remarks, and stack traces. */
const NOISE = /^\s*(--+>|Removing intermediate|\d+: 0x|at |-+ .* stack trace -+|$)/;

/** One message of a build, an import or a push. From API 1.48, `errorDetail` takes the place of `error`. */
export interface ProgressMessage {
  stream?: string;
  error?: string;
  errorDetail?: { message?: string; code?: number };
}

const shortened = (line: string): string =>
  line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE / 2)} … ${line.slice(-LONGEST_LINE / 2)}` : line;

/** Why it failed, and what the step that failed had said; null if it did not. */
export function failureIn(messages: ProgressMessage[]): string | null {
  const failed = messages.find(({ error, errorDetail }) => error || errorDetail);
  if (!failed) return null;
  const { errorDetail, error } = failed;
  const cause = errorDetail?.message || error || `the engine gave error code ${errorDetail?.code}`;
  const lines = messages
    .map(({ stream }) => stream ?? '')
    .join('')
    // eslint-disable-next-line no-control-regex -- Docker colours what a step writes to standard error.
    .replace(/\u001b\[\d*m/g, '')
    .split('\n');
  const said = lines.slice(lines.findLastIndex((line) => STEP.test(line)) + 1);
  // Docker and Podman quote the whole of a RUN instruction.
  const brief = cause
    .trim()
    .replace(/^(The command '.*'|building at STEP "RUN .*"(?=:))/s, 'a step of the build');
  return [
    brief,
    ...said
      .filter((line) => !NOISE.test(line))
      .slice(-MOST_LINES)
      .map(shortened),
  ].join('\n');
}

/** Waits for a build, an import or a push, which reports its failure in the stream and not by its status. */
export function finished(docker: Docker, stream: NodeJS.ReadableStream): Promise<void> {
  return new Promise((resolve, reject) => {
    docker.modem.followProgress(stream, (error: Error | null, messages: ProgressMessage[]) => {
      const failure = failureIn(messages) ?? error?.message;
      if (failure === undefined) resolve();
      else reject(new Error(failure));
    });
  });
}
