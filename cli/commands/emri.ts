import type { CommandModule } from 'yargs';
import { EMRI, emriJob } from '../../src/analysis/emri/emri-job.js';
import { listNuclei, rateSignature } from '../../src/analysis/emri/power-law/nuclei.js';
import { rateColumns, rateTable, warningLines } from '../../src/analysis/emri/rates/rate-report.js';
import { SAMPLES } from '../../src/analysis/emri/walks/walk-budget.js';
import { InputError } from '../../src/base/errors.js';
import { readableJson } from '../../src/base/files.js';
import { inputListing } from '../../src/models/describe.js';
import type { Signature } from '../../src/models/model.js';
import { tableText } from '../../src/report/terminal.js';
import { csvTable } from '../../src/tables/row-text.js';
import { log, print } from '../console.js';
import { commandFor, defineJobCommand, type JobCommand } from '../job-command.js';
import { count, flag, number, TABLE_OPTIONS, tableOptions, text } from '../options.js';
import { logFiles } from '../outcome.js';
import { inputsHelp, parameterWords, WORD_HELP } from '../parameter-words.js';

function parseTarget(given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  const target = (number(given.replace(/\s*%$/, ''), 'target-error') as number) / (given.endsWith('%') ? 100 : 1);
  if (!(target >= 1e-4 && target < 1))
    throw new InputError(`--target-error must be from 0.01% to below 100%, as in 1% or 0.01, not ${given}`);
  return target;
}

export const job: JobCommand = defineJobCommand({
  kind: EMRI,
  describe: 'Monte Carlo rates of inspirals and plunges, for one galactic nucleus or many',
  words: { name: 'values', describe: WORD_HELP },
  options: {
    samples: text('Walks for each nucleus [400000]; with a target, the most to spend [1e9]'),
    'target-error': text("Walk until the inspiral rate's standard error is this small, as in 1%"),
    'scale-with-mass': flag('Take r0 and n_stars as those at 4.3e6 M☉, and scale them as √m_bh and m_bh'),
    draws: text('How many nuclei to draw, where a parameter is a distribution'),
    seed: text('[0]'),
    title: text('For the report'),
    ...TABLE_OPTIONS,
  },
  outHelp: 'A folder for tables, a report and checkpoints',
  examples: [
    'dynamics=pn35 --target-error 1%',
    'm_bh=log:1e5:1e7:5 gamma=1.5,1.75,2 --scale-with-mass --samples 5e4 --out results/rates',
  ],
  epilogue: inputsHelp(inputListing(rateSignature(false) as Signature)),

  async load(words, args) {
    const target = parseTarget(args.targetError);
    const samples =
      count(args.samples, 'samples', SAMPLES.least, SAMPLES.most) ??
      (target === undefined ? SAMPLES.usual : SAMPLES.withTarget);
    const budget = { samples, target, seed: count(args.seed, 'seed', 0) ?? 0 };
    const parameters = parameterWords(words);
    const [scalesWithMass, draws] = [args.scaleWithMass === true, count(args.draws, 'draws')];
    const table = { ...tableOptions(args), log };
    const nuclei = await listNuclei({ parameters, draws, seed: budget.seed, scalesWithMass, table });
    const settings = {
      parameters,
      table: args.in,
      draws,
      scale_with_mass: scalesWithMass,
      samples,
      target_error: target,
    };
    return { job: emriJob({ nuclei, budget, title: args.title, settings }) };
  },

  print({ nuclei, rates, summary, files }, { out, json }) {
    for (const line of warningLines(nuclei, rates)) log(line);
    logFiles(out, files);
    if (json) print(readableJson(summary));
    else
      print(nuclei.count === 1 ? tableText(rateTable(rates[0])) : csvTable(rateColumns(nuclei, rates)).trimEnd());
    if (rates.some(({ warnings }) => warnings.some(({ code }) => code === 'target_missed'))) process.exitCode = 1;
  },
});

export const command: CommandModule = commandFor(job);
