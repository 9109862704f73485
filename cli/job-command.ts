// The command line of a long job. One that is defined here can be resumed, sharded, merged and submitted.

import { join } from 'node:path';
import type { ArgumentsCamelCase, CommandModule, InferredOptionTypes, Options } from 'yargs';
import { InputError, unknownName } from '../src/base/errors.js';
import type { SubmitOptions } from '../src/cluster/submit.js';
import type { Job, JobKind } from '../src/jobs/job.js';
import { runJob } from '../src/jobs/runner.js';
import { MOST_SHARDS, type Shard } from '../src/store/run.js';
import { defineCommand } from './command.js';
import { log, progress } from './console.js';
import { interruptible } from './interruption.js';
import { count, ENGINE_OPTIONS, engineOptions, JSON_OPTION, text } from './options.js';

/** Each is a file in commands/ that exports `job`. */
export const JOB_COMMANDS: readonly string[] = ['sweep', 'emri', 'census', 'match'];

type OptionTable = Record<string, Options>;

export interface Loaded<Result> {
  readonly job: Job<unknown, object, Result>;
  /** The default of --out, where results go to files even without it. */
  readonly folder?: string;
  /** What the tasks of a submission to `folder` run and read, if not the user's own words. */
  freeze?(folder: string): Pick<SubmitOptions, 'words' | 'files'>;
}

export interface JobCommand<Table extends OptionTable = OptionTable, Result = unknown> {
  readonly kind: JobKind<unknown, object, Result>;
  readonly describe: string;
  /** The words that follow the command: one that it needs, or any number. */
  readonly words: { readonly name: string; readonly describe: string; readonly isSingle?: true };
  /** Those that say what the job is. */
  readonly options: Table;
  readonly outHelp: string;
  readonly examples: readonly string[];
  readonly epilogue?: string;
  load(words: readonly string[], args: ArgumentsCamelCase<InferredOptionTypes<Table>>): Promise<Loaded<Result>>;
  print(result: Result, shown: { readonly out?: string; readonly json?: boolean }): void;
}

/** Checks a command against its own options and result, then forgets them. */
export function defineJobCommand<Table extends OptionTable, Result>(
  command: JobCommand<Table, Result>,
): JobCommand {
  return command as unknown as JobCommand;
}

export async function loadJobCommand(name: string): Promise<JobCommand> {
  if (!JOB_COMMANDS.includes(name)) throw new InputError(unknownName('long job', name, JOB_COMMANDS));
  return (await import(`./commands/${name}.js`)).job;
}

function parseShard(given: string): Shard {
  const parts = given.split('/');
  if (parts.length !== 2) throw new InputError(`--shard takes I/N, such as 0/8, not "${given}"`);
  const shards = count(parts[1], 'shard I/N: N', 1, MOST_SHARDS) as number;
  return { index: count(parts[0], 'shard I/N: I counts from 0, and', 0, shards - 1) as number, count: shards };
}

export function commandFor(definition: JobCommand): CommandModule {
  const { kind, words } = definition;
  return defineCommand({
    command: `${kind.name} ${words.isSingle ? `<${words.name}>` : `[${words.name}..]`}`,
    describe: definition.describe,
    builder(yargs) {
      yargs.positional(words.name, { type: 'string', array: !words.isSingle, describe: words.describe });
      yargs.options(definition.options);
      for (const example of definition.examples) yargs.example(`$0 ${kind.name} ${example}`, '');
      if (definition.epilogue !== undefined) yargs.epilogue(definition.epilogue);
      return yargs.options({
        out: text(definition.outHelp),
        shard: text('I/N: run only part I of N, counted from 0; see gwsweep merge'),
        ...JSON_OPTION,
        ...ENGINE_OPTIONS,
      });
    },
    async handler(args) {
      const options = engineOptions(args);
      const shard = args.shard === undefined ? undefined : parseShard(args.shard);
      const { job, folder } = await definition.load([args[words.name] ?? []].flat() as string[], args);
      const out =
        args.out ?? (shard === undefined ? folder : `${folder ?? join('results', kind.name)}-${shard.index}`);
      const advice =
        out === undefined
          ? 'With --out, a run keeps its work and can be resumed'
          : `The work so far is saved in ${out}, and the same command resumes it`;
      const result = await runJob(job, {
        ...options,
        out,
        shard,
        guard: (work) => interruptible(advice, work),
        onProgress: progress(kind.noun),
      });
      if (shard !== undefined && shard.count > 1)
        log(
          `These are the results of shard ${shard.index} of ${shard.count} alone; gwsweep merge joins them all.`,
        );
      definition.print(result, { out, json: args.json });
    },
  });
}
