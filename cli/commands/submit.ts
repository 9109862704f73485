import { resolve } from 'node:path';
import type { Arguments, CommandModule, Options } from 'yargs';
import { InputError, unknownName } from '../../src/base/errors.js';
import { optionsOf, parseSbatchOptions, valueIn } from '../../src/cluster/sbatch-options.js';
import { isWarned } from '../../src/cluster/scripts.js';
import { checkSharedTable } from '../../src/cluster/submission.js';
import { dryRun, MOST_SUBMITTED_SHARDS, type SubmitOptions, submit } from '../../src/cluster/submit.js';
import { sizeOf } from '../../src/tables/open-table.js';
import { defineCommand } from '../command.js';
import { log, print } from '../console.js';
import { JOB_COMMANDS, type JobCommand, loadJobCommand } from '../job-command.js';
import { count, ENGINE_OPTIONS, engineOptions, flag, repeatable, text } from '../options.js';

const JOBS: readonly JobCommand[] = await Promise.all(JOB_COMMANDS.map(loadJobCommand));

/** Those of every job. Which of them apply, and their defaults, is known only once the words have been read. */
const JOB_OPTIONS: Record<string, Options> = Object.fromEntries(
  JOBS.flatMap(({ options }) => Object.entries(options)).map(([name, { default: _, ...option }]) => [
    name,
    { ...option, hidden: true },
  ]),
);

const SUBMIT_OPTIONS = {
  shards: { ...text('How many tasks'), demandOption: true },
  out: { ...text('A folder that all nodes share'), demandOption: true },
  'dry-run': flag('Print the script and the sbatch commands, and do nothing'),
  partition: text('For sbatch'),
  account: text('For sbatch'),
  time: text('For sbatch: the limit of one task, which requeues itself if it needs more'),
  mem: text('For sbatch'),
  gpus: text('For sbatch, for each task'),
  gres: text('For sbatch, for each task'),
  'cpus-per-task': text('For sbatch'),
  parallel: text('The most tasks to run at once'),
  sbatch: repeatable('Any other option, as in --sbatch=--qos=long; or put them all after --'),
  'merge-sbatch': repeatable('The same, for the merge job alone'),
} satisfies Record<string, Options>;

/** The first word names the command, or else is the spec of a sweep. */
function chooseJob(given: readonly string[]): { definition: JobCommand; words: readonly string[] } {
  const [first, ...rest] = given;
  const isSpec = rest.length === 0 && sizeOf(first) !== undefined;
  const named = isSpec ? undefined : JOBS.find(({ kind }) => kind.name === first);
  if (named === undefined && rest.length > 0) throw new InputError(unknownName('long job', first, JOB_COMMANDS));
  const [definition, words] = named === undefined ? [JOBS[0], given] : [named, rest];
  if (definition.words.isSingle && words.length !== 1)
    throw new InputError(`${definition.kind.name} takes one ${definition.words.name}`);
  return { definition, words };
}

/** The arguments as the job's own command would have them. */
function argumentsFor({ kind, options }: JobCommand, args: Arguments): Arguments {
  const foreign = Object.keys(JOB_OPTIONS).find(
    (name) => args[name] !== undefined && !Object.hasOwn(options, name),
  );
  if (foreign !== undefined) throw new InputError(`--${foreign} is no option of ${kind.name}`);
  return {
    ...Object.fromEntries(Object.entries(options).map(([name, option]) => [name, option.default])),
    ...args,
  };
}

/** The given ones of these options, as words again. */
function wordsFor(options: object, args: Arguments): string[] {
  return Object.keys(options).flatMap((name) => [args[name] ?? []].flat().map((value) => `--${name}=${value}`));
}

export const command: CommandModule = defineCommand({
  command: 'submit <job..>',
  describe: 'Run a long job as a Slurm array with a merge after it; run it again for what is unfinished',
  builder(yargs) {
    yargs.options(JOB_OPTIONS);
    return yargs
      .parserConfiguration({
        'populate--': true,
        'greedy-arrays': false,
        'parse-numbers': false,
        'parse-positional-numbers': false,
        'dot-notation': false,
      })
      .positional('job', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: `A spec, or one of ${JOB_COMMANDS.join(', ')} with its own words and options`,
      })
      .options({ ...SUBMIT_OPTIONS, ...ENGINE_OPTIONS })
      .epilogue('Other options of sbatch go after --. gwsweep status shows the progress.')
      .example('$0 submit examples/emri-decay.yaml --shards 64 --out results/big --gpus 1 --dry-run', '')
      .example('$0 submit --shards 50 --out results/rates emri m_bh=log:1e5:1e7:1000 --target-error 1%', '');
  },
  async handler(args) {
    const engine = engineOptions(args);
    const shards = count(args.shards, 'shards', 1, MOST_SUBMITTED_SHARDS) as number;
    const { partition, account, time, mem, gpus, gres, cpusPerTask } = args;
    const sbatch = [
      ...optionsOf({ partition, account, time, mem, gpus, gres, 'cpus-per-task': cpusPerTask }),
      ...parseSbatchOptions(args.sbatch ?? []),
      ...parseSbatchOptions(((args['--'] ?? []) as unknown[]).map(String)),
    ];
    const misplaced = sbatch.find(({ name }) => Object.hasOwn({ ...ENGINE_OPTIONS, ...JOB_OPTIONS }, name));
    if (misplaced !== undefined)
      throw new InputError(`--${misplaced.name} is an option of gwsweep, so it goes before --`);
    const mergeSbatch = parseSbatchOptions(args.mergeSbatch ?? []);
    const { definition, words } = chooseJob(args.job);
    checkSharedTable(args.in as string | undefined);
    const { job, freeze } = await definition.load(words, argumentsFor(definition, args));
    const tasks = freeze?.(resolve(args.out)) ?? {
      words: [...words, ...wordsFor(definition.options, args)],
      files: {},
    };
    const options: SubmitOptions = {
      shards,
      engine,
      sbatch,
      mergeSbatch,
      parallel: count(args.parallel, 'parallel'),
      words: [job.kind.name, ...tasks.words, ...wordsFor(ENGINE_OPTIONS, args)],
      files: tasks.files,
    };
    if (valueIn(sbatch, 'array') !== undefined)
      log('--array has no effect: --shards and --parallel make the array.');
    if (sbatch.some(({ name }) => name === 'signal' || name === 'no-requeue'))
      log('With --signal or --no-requeue, a task that runs out of time may not be requeued; submit again for it.');
    if (!isWarned(sbatch))
      log('With under four minutes, a task that runs out of time is not requeued; submit again for it.');
    if (args.dryRun) return print(dryRun(job, args.out, options));
    print((await submit(job, args.out, options)).join('\n'));
  },
});
