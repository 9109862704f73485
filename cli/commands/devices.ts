import { availableParallelism } from 'node:os';
import type { CommandModule } from 'yargs';
import { ADAPTER_ADVICE, surveyAdapters } from '../../src/backends/webgpu/adapters.js';
import { readableJson } from '../../src/base/files.js';
import { tableText } from '../../src/report/terminal.js';
import { defineCommand } from '../command.js';
import { log, print } from '../console.js';
import { JSON_OPTION } from '../options.js';

export const command: CommandModule = defineCommand({
  command: 'devices',
  describe: 'List the WebGPU adapters, best first, and the CPU',
  builder: (yargs) => yargs.options(JSON_OPTION).example('$0 devices', ''),
  async handler({ json }) {
    const { adapters, problems } = await surveyAdapters('', true);
    for (const problem of problems) log(problem);
    if (adapters.length === 0) log(`No WebGPU adapter was found. ${ADAPTER_ADVICE}`);
    const threads = availableParallelism();
    const rows = adapters.map(({ name, software, driver }) => [
      'gpu',
      name,
      software ? 'software' : 'hardware',
      driver,
    ]);
    if (json)
      print(
        readableJson({
          adapters: adapters.map(({ name, software, driver }) => ({ name, software, driver })),
          threads,
        }),
      );
    else
      print(
        tableText({
          header: ['backend', 'adapter', 'kind', 'driver'],
          rows: [...rows, ['cpu', `${threads} threads`, 'f64', `Node ${process.version}`]],
        }),
      );
  },
});
