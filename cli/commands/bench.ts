import type { CommandModule } from 'yargs';
import { InputError } from '../../src/base/errors.js';
import { readableJson } from '../../src/base/files.js';
import {
  capacityTable,
  measureCapacity,
  measureWorkload,
  WORKLOADS,
  type Workload,
  workloadTable,
} from '../../src/benchmark/workloads.js';
import { tableText } from '../../src/report/terminal.js';
import { defineCommand } from '../command.js';
import { log, print } from '../console.js';
import { ENGINE_OPTIONS, engineOptions, JSON_OPTION, measure, text } from '../options.js';

export const command: CommandModule = defineCommand({
  command: 'bench [workloads..]',
  describe: 'Measure the speed and the error of this machine on the standard workloads',
  builder: (yargs) =>
    yargs
      .positional('workloads', { choices: WORKLOADS, array: true, describe: '[all]' })
      .options({ seconds: text('The length of each of the timed spells [1]'), ...JSON_OPTION, ...ENGINE_OPTIONS })
      .example('$0 bench pn35 --adapter llvmpipe', ''),
  async handler(args) {
    const options = engineOptions(args);
    const seconds = measure(args.seconds, 'seconds', 's') ?? 1;
    if (!(seconds > 0 && seconds <= 600))
      throw new InputError(`--seconds must be above 0 and at most 600, not ${seconds}`);
    const named = [args.workloads ?? []].flat() as Workload[];
    const capacity = await measureCapacity(options, seconds);
    const results = [];
    for (const name of named.length > 0 ? named : WORKLOADS) {
      log(`Measuring ${name}`);
      results.push(await measureWorkload(name, options, seconds, capacity));
    }
    if (args.json) print(readableJson({ results, capacity }));
    else
      print(
        results[0].adapter,
        tableText(workloadTable(results)),
        ...(capacity === undefined ? [] : [tableText(capacityTable(capacity))]),
      );
  },
});
