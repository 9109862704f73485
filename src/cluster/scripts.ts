// The batch scripts, and the options of sbatch that go with them.

import { join } from 'node:path';
import { packagePath } from '../base/package.js';

export interface Resources {
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly mem?: string;
  readonly gpus?: string;
  readonly cpusPerTask?: string;
  /** The most tasks of an array to run at once. */
  readonly parallel?: number;
  /** Further options, as they are, for the array and for the merge job. */
  readonly sbatch?: readonly string[];
  readonly mergeSbatch?: readonly string[];
}

/** The scheduler warns a task this many seconds before its time limit, or up to a minute earlier still. */
const WARNING_SECONDS = 60;
/** Bounds the requeueing of a task that keeps being killed. */
const MOST_RESTARTS = 100;

/** One word for the shell, whatever it holds. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** "0-3,7": rising numbers, as people and Slurm write them. */
export function formatRanges(numbers: readonly number[]): string {
  const parts = numbers.map((number, i) => {
    const [follows, leads] = [numbers[i - 1] === number - 1, numbers[i + 1] === number + 1];
    return follows ? (leads ? '' : `-${number}`) : `${i > 0 ? ',' : ''}${number}`;
  });
  return parts.join('');
}

function gwsweep(args: readonly string[]): string {
  return [process.execPath, packagePath('dist/cli/main.js'), ...args].map(quoted).join(' ');
}

export function shardFolder(folder: string, index: number | string): string {
  return join(folder, 'shards', String(index));
}

/** Its argument is the shard of task 0, since array indices cannot pass MaxArraySize. */
export function shardScript(folder: string, shards: number, sweepArguments: readonly string[]): string {
  return `#!/bin/bash
# One shard of a gwsweep sweep. Run again, it resumes from its checkpoint.
shard=$((SLURM_ARRAY_TASK_ID + \${1:-0}))

${gwsweep(['sweep', ...sweepArguments])} \\
  --shard "$shard/${shards}" --out ${quoted(shardFolder(folder, ''))}/"$shard" &
sweep=$!

# USR1 warns of the time limit. TERM comes with scancel, pre-emption and the limit itself.
trap 'warned=1; kill -TERM "$sweep"' USR1
trap 'ended=1; kill -TERM "$sweep"' TERM
while wait "$sweep"; status=$?; kill -0 "$sweep" 2>/dev/null; do :; done
[ -n "$warned$ended" ] && { wait "$sweep"; status=$?; }

# Out of time, or killed outright: go back into the queue. An error of the sweep's own would only come again.
if [ -z "$ended" ] && { [ "$status" = 137 ] || { [ -n "$warned" ] && [ "$status" != 0 ]; }; } &&
  [ "\${SLURM_RESTART_COUNT:-0}" -lt ${MOST_RESTARTS} ]; then
  scontrol requeue "\${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit "$status"
`;
}

export function mergeScript(folder: string): string {
  return `#!/bin/bash
# Joins the shards, or names those that are unfinished.
exec ${gwsweep(['merge', folder, '--out', folder])}
`;
}

/** Minutes of a Slurm time: M, M:S, H:M:S, D-H, D-H:M or D-H:M:S. NaN for anything else, such as UNLIMITED. */
function minutesOf(time: string): number {
  const [days, clock] = time.includes('-') ? time.split('-') : [undefined, time];
  const parts = clock.split(':').map(Number);
  return days === undefined && parts.length < 3
    ? parts[0]
    : Number(days ?? 0) * 1440 + parts[0] * 60 + (parts[1] ?? 0);
}

function optionsOf(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}=${value}`]));
}

/** Log names are relative to --chdir, because Slurm reads % and \ in a name as patterns. */
function commonOptions(
  folder: string,
  name: string,
  log: string,
  { partition, account, time, mem }: Resources,
): string[] {
  return optionsOf({
    'job-name': name,
    chdir: folder,
    output: `logs/${log}.log`,
    'open-mode': 'append',
    partition,
    account,
    time,
    mem,
  });
}

/** `indices` are shards, from `base` up to the array's limit. */
export function arrayArguments(
  folder: string,
  name: string,
  base: number,
  indices: readonly number[],
  resources: Resources,
): string[] {
  const { gpus, cpusPerTask, parallel, time, sbatch = [] } = resources;
  const array =
    formatRanges(indices.map((index) => index - base)) + (parallel === undefined ? '' : `%${parallel}`);
  // With a limit of a few minutes the warning would come at once, every time.
  const signal = time !== undefined && minutesOf(time) < 4 ? undefined : `B:USR1@${WARNING_SECONDS}`;
  return [
    ...commonOptions(folder, name, base === 0 ? 'shard-%a' : `shard-${base}+%a`, resources),
    '--requeue',
    ...optionsOf({ signal, gpus, 'cpus-per-task': cpusPerTask }),
    ...sbatch,
    `--array=${array}`,
    join(folder, 'shard.sbatch'),
    String(base),
  ];
}

/** With afterany the merge runs even if a task failed, and its log names the shard; afterok would leave it pending. */
export function mergeArguments(
  folder: string,
  name: string,
  after: readonly string[],
  resources: Resources,
): string[] {
  const inherited = (resources.sbatch ?? []).filter(
    (option) => !/^(--gres|--gpus|--\w+-per-gpu|--gpu-|-G|--cpus-per-task|--exclusive|--dependency)/.test(option),
  );
  const dependency = after.length === 0 ? undefined : `afterany:${after.join(':')}`;
  return [
    ...commonOptions(folder, `${name}-merge`, 'merge', resources),
    ...inherited,
    ...(resources.mergeSbatch ?? []),
    ...optionsOf({ dependency }),
    join(folder, 'merge.sbatch'),
  ];
}
