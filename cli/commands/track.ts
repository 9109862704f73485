import type { CommandModule } from 'yargs';
import { computeTrack, DECAY_MODELS, TRACK_POINTS, type Track } from '../../src/analysis/track/track.js';
import { trackColumns, trackSections } from '../../src/analysis/track/track-report.js';
import { messageOf, RunError } from '../../src/base/errors.js';
import { describeBackend, Engine } from '../../src/engine/engine.js';
import { flagMeanings, flagNotices } from '../../src/models/describe.js';
import { loadModel } from '../../src/models/index.js';
import { flagsOf } from '../../src/models/model.js';
import { byInput } from '../../src/spec/binding.js';
import { withTabulatedFiles } from '../../src/spec/curve-files.js';
import { caseName, listCases } from '../../src/spec/list-cases.js';
import { csvTable } from '../../src/tables/row-text.js';
import { defineCommand } from '../command.js';
import { log } from '../console.js';
import {
  assignments,
  count,
  ENGINE_OPTIONS,
  engineOptions,
  JSON_OPTION,
  TABLE_OPTIONS,
  text,
} from '../options.js';
import { conclude } from '../outcome.js';
import { parameterWords } from '../parameter-words.js';

const MOST_TRACKS = 8;

export const command: CommandModule = defineCommand({
  command: 'track <model> [values..]',
  describe: 'The orbit, its frequencies and the time left along one decay, or a few',
  builder: (yargs) =>
    yargs
      .positional('model', { choices: DECAY_MODELS, demandOption: true })
      .positional('values', {
        type: 'string',
        array: true,
        describe: `name=value, as for eval. Lists and ranges give up to ${MOST_TRACKS} decays`,
      })
      .options({
        points: text(`Rows for each decay [${TRACK_POINTS.usual}]`),
        draws: text('How many decays to draw, where a value is a distribution'),
        seed: text('For those [0]'),
        unit: TABLE_OPTIONS.unit,
        out: text('A folder for the table and its plots [the table on stdout]'),
        ...JSON_OPTION,
        ...ENGINE_OPTIONS,
      })
      .example('$0 track peters m1=10 m2=10 a=0.1au e=0.6', '')
      .example('$0 track schwarzschild m1=4.3e6 m2=10 rp=10rs e=0.5,0.9,0.999 --out results/tracks', ''),
  async handler(args) {
    const model = await loadModel(args.model);
    const points = count(args.points, 'points', TRACK_POINTS.least, TRACK_POINTS.most) ?? TRACK_POINTS.usual;
    const parameters = await withTabulatedFiles(parameterWords(args.values));
    const { inputs, ...cases } = listCases(model, {
      parameters,
      units: byInput(model, assignments(args.unit)),
      draws: count(args.draws, 'draws'),
      seed: count(args.seed, 'seed', 0),
      limit: MOST_TRACKS,
    });
    // Neighbouring points differ by less than f32 could tell.
    const size = { model, points: points * inputs.length, needsF64: true };
    await conclude('track', args, () =>
      Engine.use(engineOptions(args), size, async (engine) => {
        const tracks: Track[] = [];
        for (const [i, own] of inputs.entries()) {
          const track = await computeTrack(engine, model, own, points).catch((error) => {
            throw error instanceof RunError && inputs.length > 1
              ? new RunError(`${caseName(cases, i)}: ${messageOf(error)}`)
              : error;
          });
          tracks.push(track);
        }
        const flagged = flagsOf(model).map((name) => [
          name,
          tracks.filter(({ flags }) => flags.includes(name)).length,
        ]);
        const notices = flagNotices(
          flagMeanings(model),
          Object.fromEntries(flagged.filter(([, count]) => count !== 0)),
          `${tracks.length} decays`,
        );
        for (const notice of notices) log(notice);
        const columns = trackColumns(cases, tracks);
        const adapter = describeBackend(engine.backend);
        return {
          result: {
            model: model.name,
            parameters: cases.fixed,
            stopped_by: tracks.map(({ stoppedBy }) => stoppedBy),
            columns,
            adapter,
          },
          text: args.out === undefined ? [csvTable(columns).trimEnd()] : [],
          report: () => ({
            title: `Decay by ${model.name}`,
            sections: trackSections(cases, tracks, notices),
            settings: { parameters, points, seed: args.seed },
            facts: { adapter },
          }),
          files: { 'track.csv': csvTable(columns) },
        };
      }),
    );
  },
});
