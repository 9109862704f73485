import type { CommandModule } from 'yargs';
import { runEmri } from '../../src/analysis/emri/emri-job.js';
import { rateColumns, rateTable, warningLines } from '../../src/analysis/emri/emri-report.js';
import { listNuclei, rateSignature } from '../../src/analysis/emri/nuclei.js';
import { InputError } from '../../src/base/errors.js';
import { readableJson } from '../../src/base/files.js';
import { inputListing } from '../../src/models/describe.js';
import type { Signature } from '../../src/models/model.js';
import { tableText } from '../../src/report/terminal.js';
import { csvTable } from '../../src/tables/row-text.js';
import { defineCommand } from '../command.js';
import { log, print, progress } from '../console.js';
import { interruptSignal } from '../interruption.js';
import {
  count,
  ENGINE_OPTIONS,
  engineOptions,
  flag,
  JSON_OPTION,
  number,
  TABLE_OPTIONS,
  tableOptions,
  text,
} from '../options.js';
import { inputsHelp, parameterWords, WORD_HELP } from '../parameter-words.js';

const SAMPLES = { least: 1000, usual: 4e5, withTarget: 1e9, most: 1e10 } as const;

function parseTarget(given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  const target = (number(given.replace(/\s*%$/, ''), 'target-error') as number) / (given.endsWith('%') ? 100 : 1);
  if (!(target >= 1e-4 && target < 1))
    throw new InputError(`--target-error must be from 0.01% to below 100%, as in 1% or 0.01, not ${given}`);
  return target;
}

export const command: CommandModule = defineCommand({
  command: 'emri [values..]',
  describe: 'Monte Carlo rates of inspirals and plunges, for one galactic nucleus or many',
  builder: (yargs) =>
    yargs
      .positional('values', { type: 'string', array: true, describe: WORD_HELP })
      .options({
        samples: text('Walks for each nucleus [400000]; with a target, the most to spend [1e9]'),
        'target-error': text("Walk until the inspiral rate's standard error is this small, as in 1%"),
        'scale-with-mass': flag('Take r0 and n_stars as those at 4.3e6 M☉, and scale them as √m_bh and m_bh'),
        draws: text('How many nuclei to draw, where a parameter is a distribution'),
        seed: text('[0]'),
        out: text('A folder for tables, a report and checkpoints'),
        title: text('For the report'),
        ...JSON_OPTION,
        ...TABLE_OPTIONS,
        ...ENGINE_OPTIONS,
      })
      .example('$0 emri dynamics=pn35 --target-error 1%', '')
      .example(
        '$0 emri m_bh=log:1e5:1e7:5 gamma=1.5,1.75,2 --scale-with-mass --samples 5e4 --out results/rates',
        '',
      )
      .epilogue(inputsHelp(inputListing(rateSignature(false) as Signature))),
  async handler(args) {
    const options = engineOptions(args);
    const target = parseTarget(args.targetError);
    const samples =
      count(args.samples, 'samples', SAMPLES.least, SAMPLES.most) ??
      (target === undefined ? SAMPLES.usual : SAMPLES.withTarget);
    const budget = { samples, target, seed: count(args.seed, 'seed', 0) ?? 0 };
    const parameters = parameterWords(args.values);
    const [scalesWithMass, draws] = [args.scaleWithMass === true, count(args.draws, 'draws')];
    const nuclei = await listNuclei({
      parameters,
      draws,
      seed: budget.seed,
      scalesWithMass,
      table: { ...tableOptions(args), log },
    });

    const settings = {
      parameters,
      table: args.in,
      draws,
      scale_with_mass: scalesWithMass,
      samples,
      target_error: target,
    };
    const signal = interruptSignal(
      args.out === undefined
        ? 'With --out, a run keeps its work and can be resumed'
        : `The work so far is saved in ${args.out}, and the same command resumes it`,
    );
    const { rates, summary, files } = await runEmri(nuclei, budget, {
      ...options,
      out: args.out,
      title: args.title,
      settings,
      signal,
      onProgress: progress('walks'),
    });
    for (const line of warningLines(nuclei, rates)) log(line);
    if (files.length > 0) log(`In ${args.out}: ${files.join(', ')}`);
    print(
      args.json
        ? readableJson(summary)
        : rates.length === 1
          ? tableText(rateTable(rates[0]))
          : csvTable(rateColumns(nuclei, rates)).trimEnd(),
    );
    if (rates.some(({ warnings }) => warnings.some(({ code }) => code === 'target_missed'))) process.exitCode = 1;
  },
});
