import { expect, test } from 'vitest';
import { ADAPTERS } from '../support/adapters.js';
import { gwsweep, MAIN, parseCsv, run, write } from '../support/helpers.js';

test('eval prints the inputs, the outputs and the status, from f64', async () => {
  const { code, stdout, stderr } = await gwsweep('eval pn35 m1=4.3e6 m2=10 a=0.01pc e=0.999');
  expect([code, stderr]).toEqual([0, 'Back end: cpu (1 thread), in f64\n']);
  expect(stdout).toMatch(
    /^m1,m2,a\[pc\],e,t\[yr\],a_final\[au\],e_final,q_pn,stopped_by,averaging_fails,status\n4300000,10,0.01,0.999,2101819\d\.\d{6,},.*,rp,0,ok\n$/,
  );
});

test('eval on an adapter reads stdin, and shows nothing of the driver', async () => {
  const { stdout, stderr } = await gwsweep('eval peters --in - --unit a=au stop_fgw=10Hz --backend gpu', [], {
    input: 'm1,m2,a,e\n10,10,0.1,0.5\n',
  });
  expect(stderr.replace(/^Reading stdin:\n( {2}.*\n){4}/, '')).toBe(
    `Back end: gpu (${ADAPTERS[0].name}), in f32\n`,
  );
  expect(parseCsv(stdout)).toMatchObject([{ 'a[au]': '0.1', stopped_by: 'fgw', status: 'ok' }]);
});

test.skipIf(process.platform === 'win32')('a closed pipe ends eval quietly (needs bash and SIGPIPE)', async () => {
  const table = write('table.csv', `m1,m2,a[au],e\n${'10,10,1,0.5\n'.repeat(1e5)}`);
  const { stdout, stderr } = await run('bash', [
    '-o',
    'pipefail',
    '-c',
    '"$0" "$1" eval peters --in "$2" | head -1; echo $?',
    process.execPath,
    MAIN,
    table,
  ]);
  expect(stdout).toMatch(/^m1.*status\n0\n$/);
  expect(stderr).not.toMatch(/EPIPE|Error/);
});

test.each([
  ['evl', /Did you mean "eval"/],
  ['eval peters m1=1 m2=1 a=1 e=0', /--unit a=au/],
  ['eval peters m1=1 m2=1 a=1au e=1', /e must be at least 0 and below 1/],
  ['eval peters m1=1 m2=1 a=1au e=0 stop_fwg=1Hz', /Did you mean "stop_fgw"/],
  ['eval peters --in nowhere.csv', /cannot read nowhere.csv: there is no such file/],
  ['eval peters m1=1 m2=1 a=1au e=0 --bakend cpu', /Unknown argument: bakend/],
  ['eval peters m1=1 m2=1 a=1au e=0 --backend gpu --tolerance 1e-12', /from 1e-7 to 0.001 in WGSL/],
  ['eval peters m1=1 m2=1 a=1au e=0 --adapter nonesuch', /no adapter's name contains "nonesuch". Found: /],
  ['eval passage eta=0.2 p=1au e=0.9', /no total mass/],
  ['sweep examples/catalogue.yaml --shard 4/4', /counts from 0/],
])('%s exits 2 with the cause', async (words, message) => {
  const { code, stdout, stderr } = await gwsweep(words);
  expect({ code, stdout, lines: stderr.split('\n').length }).toEqual({ code: 2, stdout: '', lines: 2 });
  expect(stderr).toMatch(message);
});

test('bench measures a workload without the baselines', async () => {
  const { results } = JSON.parse((await gwsweep('bench peters --backend cpu --seconds 0.05 --json')).stdout);
  expect(results).toMatchObject([{ workload: 'peters', worst_error: 0 }]);
  expect(results[0].points_per_second).toBeGreaterThan(0);
  expect(results[0].evaluations_per_point).toBe(1);
});
