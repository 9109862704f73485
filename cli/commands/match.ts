import type { CommandModule } from 'yargs';
import { MATCH } from '../../src/analysis/tides/binary.js';
import { computeMatches, explainStatus, LOW_CUT, MOST_MATCHES } from '../../src/analysis/tides/match.js';
import { findNoise, NOISE_KINDS, NOISE_NAMES } from '../../src/analysis/tides/noise.js';
import { matchColumns, mismatchFigures, noiseFigure, worstMatch } from '../../src/analysis/tides/tides-report.js';
import { COEFFICIENTS } from '../../src/analysis/tides/train.js';
import { DEFAULT_RATE } from '../../src/analysis/tides/waveform.js';
import { writeAtomically } from '../../src/base/files.js';
import { describeBackend, Engine } from '../../src/engine/engine.js';
import { inputListing } from '../../src/models/describe.js';
import { fmode } from '../../src/models/fmode.js';
import { excerpt } from '../../src/report/report.js';
import { byInput } from '../../src/spec/binding.js';
import { listCases } from '../../src/spec/list-cases.js';
import { csvTable } from '../../src/tables/row-text.js';
import { defineCommand } from '../command.js';
import { log, progress } from '../console.js';
import {
  assignments,
  count,
  ENGINE_OPTIONS,
  engineOptions,
  JSON_OPTION,
  measure,
  repeatable,
  TABLE_OPTIONS,
  text,
} from '../options.js';
import { conclude } from '../outcome.js';
import { inputsHelp, parameterWords, WORD_HELP } from '../parameter-words.js';

export const command: CommandModule = defineCommand({
  command: 'match [values..]',
  describe: 'The match of the re-summed f-mode with the integrated one, for an orbit or a grid',
  builder: (yargs) =>
    yargs
      .positional('values', { type: 'string', array: true, describe: WORD_HELP })
      .options({
        noise: repeatable(`A two-column ASD or PSD file, or our smooth fit ${NOISE_NAMES.join(' or ')} [aligo]`),
        'noise-kind': { choices: NOISE_KINDS, describe: "[from the size of the file's values]" },
        low: text(`The least frequency, in Hz [${LOW_CUT}]`),
        rate: text(`Samples a second [${DEFAULT_RATE}]`),
        coefficient: {
          choices: COEFFICIENTS,
          default: 'flyby' as const,
          describe: 'The Hansen coefficient in eq. 52',
        },
        draws: text('How many binaries to draw, where a parameter is a distribution'),
        unit: TABLE_OPTIONS.unit,
        out: text('A folder for the table and a report'),
        ...JSON_OPTION,
        ...ENGINE_OPTIONS,
      })
      .example('$0 match star=SLy4 p=10rg e=0.9', '')
      .example('$0 match star=SLy4 p=10rg:15rg:6 e=0.8:0.95:4 --noise aligo --noise et-d --out results/match', '')
      .epilogue(inputsHelp(inputListing(MATCH))),
  async handler(args) {
    const options = engineOptions(args);
    const parameters = parameterWords(args.values);
    const cases = listCases(MATCH, {
      parameters,
      units: byInput(MATCH, assignments(args.unit)),
      draws: count(args.draws, 'draws'),
      limit: MOST_MATCHES,
    });
    const noises = (args.noise ?? ['aligo']).map((name) => findNoise(name, args.noiseKind));
    const settings = {
      low: measure(args.low, 'low', 'hz') ?? LOW_CUT,
      rate: measure(args.rate, 'rate', 'hz') ?? DEFAULT_RATE,
      coefficient: args.coefficient,
    };

    await conclude('match', args, () =>
      Engine.use(options, { model: fmode, points: 1, needsF64: true }, async (engine) => {
        const matches = await computeMatches(engine, cases, { ...settings, noises }, progress('binaries'));
        const columns = matchColumns(cases, noises, matches);
        const notes = [
          worstMatch(cases, noises, matches),
          ...[...new Set(matches.map(({ status }) => status))]
            .filter((status) => status !== 'ok')
            .map(explainStatus),
        ];
        log(notes.join('\n'));
        const rows = columns.match.map((_, i) =>
          Object.fromEntries(Object.entries(columns).map(([header, values]) => [header, values[i]])),
        );
        const adapter = describeBackend(engine.backend);
        const figures = [
          ...mismatchFigures('mismatch', cases, noises, matches),
          noiseFigure(noises, settings.low, settings.rate / 2),
        ];
        return {
          result: { ...(rows.length === 1 ? rows[0] : {}), rows, parameters: cases.fixed, settings, adapter },
          text: [csvTable(columns).trimEnd()],
          report: () => ({
            title: 'Match of the re-summed f-mode with the integrated one',
            sections: [
              {
                paragraphs: notes,
                figures,
                tables: [
                  excerpt({ ...columns, match: columns.match.map((value) => (value as number).toFixed(7)) }),
                ],
              },
            ],
            settings: { parameters, fixed: cases.fixed, ...settings },
            facts: { adapter },
          }),
          files: { 'match.csv': (path) => writeAtomically(path, csvTable(columns)) },
        };
      }),
    );
  },
});
