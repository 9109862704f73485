// The options of sbatch, in every spelling that its manual allows.

import { InputError } from '../base/errors.js';

export interface SbatchOption {
  /** Its long name; a letter that we do not know stays as it is. */
  readonly name: string;
  readonly value?: string;
}

const LONG_NAMES: Readonly<Record<string, string>> = {
  A: 'account',
  a: 'array',
  B: 'extra-node-info',
  b: 'begin',
  C: 'constraint',
  c: 'cpus-per-task',
  D: 'chdir',
  d: 'dependency',
  e: 'error',
  F: 'nodefile',
  G: 'gpus',
  H: 'hold',
  i: 'input',
  J: 'job-name',
  k: 'no-kill',
  L: 'licenses',
  M: 'clusters',
  m: 'distribution',
  N: 'nodes',
  n: 'ntasks',
  O: 'overcommit',
  o: 'output',
  p: 'partition',
  Q: 'quiet',
  q: 'qos',
  S: 'core-spec',
  s: 'oversubscribe',
  t: 'time',
  v: 'verbose',
  W: 'wait',
  w: 'nodelist',
  x: 'exclude',
};

/** These take no value, or only one that is joined to them by =. */
const FLAGS: readonly string[] =
  'contiguous exclusive get-user-env hold ignore-pbs nice no-kill no-requeue overcommit oversubscribe parsable propagate quiet reboot requeue spread-job test-only use-min-nodes verbose wait'.split(
    ' ',
  );

/** What a task needs for computing, and the merge job does not. */
const FOR_TASKS: readonly string[] =
  'cpus-per-gpu cpus-per-task dependency exclusive gpu-bind gpu-freq gpus gpus-per-node gpus-per-socket gpus-per-task gres gres-flags mem-per-gpu mincpus nodes ntasks ntasks-per-core ntasks-per-gpu ntasks-per-node ntasks-per-socket signal tres-bind tres-per-task'.split(
    ' ',
  );

const KNOWN_NAMES: readonly string[] = [
  ...new Set([...Object.values(LONG_NAMES), ...FLAGS, ...FOR_TASKS, 'time-min', 'wrap']),
];
/** Options in their own right that look like abbreviations. */
const WHOLE_NAMES: readonly string[] = ['mem'];

/** sbatch takes any abbreviation that is not in doubt. */
function fullName(given: string): string {
  if (given === 'cluster') return 'clusters';
  if (KNOWN_NAMES.includes(given) || WHOLE_NAMES.includes(given)) return given;
  const longer = KNOWN_NAMES.filter((name) => name.startsWith(given));
  return longer.length === 1 ? longer[0] : given;
}

/** "-Hc2" is --hold and --cpus-per-task=2. */
function shortOptions(letters: string): SbatchOption[] {
  const name = LONG_NAMES[letters[0]] ?? letters[0];
  const rest = letters.slice(1);
  if (rest === '') return [{ name }];
  return FLAGS.includes(name) && name !== 'no-kill' ? [{ name }, ...shortOptions(rest)] : [{ name, value: rest }];
}

function optionsIn(word: string): SbatchOption[] {
  const long = /^--([^=\s]+)(?:[=\s](.*))?$/s.exec(word);
  if (long !== null) return [{ name: fullName(long[1]), value: long[2] }];
  if (/^-[A-Za-z]/.test(word)) return shortOptions(word.slice(1));
  throw new InputError(`"${word}" is no option of sbatch, and the option before it takes no value`);
}

export function parseSbatchOptions(words: readonly string[]): SbatchOption[] {
  const options: SbatchOption[] = [];
  for (const word of words) {
    const last = options.at(-1);
    const isValue =
      last !== undefined && last.value === undefined && !FLAGS.includes(last.name) && !/^--?[A-Za-z]/.test(word);
    if (isValue) options[options.length - 1] = { ...last, value: word };
    else options.push(...optionsIn(word));
  }
  const bare = options.find(
    ({ name, value }) => value === undefined && KNOWN_NAMES.includes(name) && !FLAGS.includes(name),
  );
  if (bare !== undefined) throw new InputError(`sbatch's --${bare.name} needs a value`);
  if (valueIn(options, 'wrap') !== undefined)
    throw new InputError('--wrap would replace the script that runs the shards');
  // With --quiet, sbatch would keep the job's number to itself.
  return options.filter(({ name }) => name !== 'quiet');
}

/** As in sbatch, the last one counts. */
export function valueIn(options: readonly SbatchOption[], name: string): string | undefined {
  return options.findLast((option) => option.name === name)?.value;
}

export function optionsOf(values: Readonly<Record<string, string | undefined>>): SbatchOption[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [{ name, value }]));
}

export function wordOf({ name, value }: SbatchOption): string {
  return name.length === 1 ? `-${name}${value ?? ''}` : `--${name}${value === undefined ? '' : `=${value}`}`;
}

export function isForTasks({ name }: SbatchOption): boolean {
  return FOR_TASKS.includes(name);
}

/** The variables through which sbatch would take those options. */
export const TASK_VARIABLES: readonly string[] = [...FOR_TASKS, 'array-inx'].map(
  (name) => `SBATCH_${name.toUpperCase().replaceAll('-', '_')}`,
);

/** Of a Slurm time, M, M:S, H:M:S, D-H, D-H:M or D-H:M:S, rounded up as Slurm does. 0 and words mean no limit. */
export function minutesOf(time: string): number {
  const [days, clock] = time.includes('-') ? time.split('-') : [undefined, time];
  const parts = clock.split(':').map(Number);
  const [hours, minutes = 0, seconds = 0] = days === undefined && parts.length < 3 ? [0, ...parts] : parts;
  return Math.ceil(Number(days ?? 0) * 1440 + hours * 60 + minutes + seconds / 60) || Infinity;
}
