// A private one-node Slurm on loopback. Its daemons need root.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { queuedTasks } from '../../src/cluster/slurm.js';
import { gwsweep, readJson, run, savedPoints, scratch, start, until, write } from '../support/helpers.js';
import { EMRIS } from '../support/specs.js';

const home = scratch();
const env = { ...process.env, SLURM_CONF: join(home, 'slurm.conf') };
const daemons = [];
const slurm = async (program, ...args) => (await run(program, args, { env })).stdout.trim();
const queueIsEmpty = async () => (await slurm('squeue', '--noheader')) === '';

// Slurm holds a requeued task back for two minutes. Within a second of its end, slurmd would refuse it.
const release = (task) =>
  until(async () => {
    if ((await slurm('squeue', '--noheader', `--job=${task}`, '--format=%r')) !== 'BeginTime') return false;
    await slurm('scontrol', 'update', `JobId=${task}`, 'StartTime=now+4');
    return true;
  });

beforeAll(async () => {
  const host = hostname().split('.')[0];
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: 16817,
    SlurmdPort: 16818,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    AuthType: 'auth/none',
    CredType: 'cred/none',
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    MpiDefault: 'none',
    SlurmUser: 'root',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SlurmdParameters: 'config_overrides',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    // Small, so that four shards need two arrays.
    MaxArraySize: 3,
    StateSaveLocation: home,
    SlurmdSpoolDir: join(home, 'spool'),
    SlurmctldPidFile: join(home, 'slurmctld.pid'),
    SlurmdPidFile: join(home, 'slurmd.pid'),
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2`,
    PartitionName: `work Nodes=${host} Default=YES`,
  };
  mkdirSync(settings.SlurmdSpoolDir);
  writeFileSync(
    env.SLURM_CONF,
    Object.entries(settings)
      .map((pair) => `${pair.join('=')}\n`)
      .join(''),
  );
  daemons.push(start('slurmctld', ['-D'], { env }), start('slurmd', ['-D'], { env }));
  const died = Promise.race(daemons.map(({ ended }) => ended)).then(({ stderr }) => stderr);
  const ready = until(async () => (await slurm('sinfo', '--noheader', '--format=%T')) === 'idle');
  expect(await Promise.race([ready, died])).toBeUndefined();
});

afterAll(async () => {
  await slurm('scancel', '--user=root');
  await until(queueIsEmpty);
  for (const { child } of daemons) child.kill();
  await Promise.all(daemons.map(({ ended }) => ended));
});

test('an array survives a kill, a time limit and a cancelled task, and merges to the counts of one run', async () => {
  const spec = write('it\'s a "spec".json', { ...EMRIS, samples: 4e6 });
  const folder = join(scratch(), `it's 100% "$(touch x)" text`);
  const shard = (index) => join(folder, 'shards', String(index));
  const submit = () =>
    gwsweep('submit --shards 4 --partition work --time 30 --backend cpu --threads 1', [spec, '--out', folder], {
      env,
    });
  const states = async () =>
    JSON.parse((await gwsweep('status --json', [folder], { env })).stdout).shards.map(({ state }) => state);
  const first = await submit();
  expect(first.stdout).toMatch(/shards 0-2 of 4\n.*shards 3 of 4\n.*the merge/);
  const [array, second] = first.stdout.match(/(?<=Job )\d+/g);
  expect((await submit()).stdout).toContain('already in the queue');
  await slurm('scancel', `${second}_0`);

  await until(() => savedPoints(shard(0)) > 0 && savedPoints(shard(1)) > 0);
  const pid = await slurm('pgrep', '--full', `${home.replace(/d\w+$/, '')}.* --shard 0/4`);
  process.kill(Number(pid), 'SIGKILL');
  await slurm('scancel', '--batch', '--signal=USR1', `${array}_1`);
  await Promise.all([release(`${array}_0`), release(`${array}_1`)]);
  await until(queueIsEmpty);
  expect(await states()).toEqual(['done', 'done', 'done', 'waiting']);
  for (const index of [0, 1])
    expect(readFileSync(join(folder, `logs/shard-${index}.log`), 'utf8')).toMatch(/resum/i);
  expect(readFileSync(join(folder, 'logs/merge.log'), 'utf8')).toContain('missing: 3');

  expect((await submit()).stdout).toMatch(/^Job \d+: shards 3 of 4\nJob \d+: the merge/);
  const whole = scratch();
  await gwsweep('sweep --backend cpu --threads 1', [spec, '--out', whole]);
  await until(queueIsEmpty);
  const [merged, single] = [folder, whole].map((path) => readJson(path, 'summary.json'));
  expect([merged.count, merged.status, merged.histograms]).toEqual([4e6, single.status, single.histograms]);
  expect(existsSync(join(folder, 'x'))).toBe(false);
  expect((await submit()).stdout).toContain('already holds');
});

test("rates of one nucleus survive a killed task, and stay in sight whatever the user's name and filters", async () => {
  const folder = scratch();
  const words = 'emri gamma=1.5 --samples 1e6 --backend cpu --threads 1';
  const filtered = { env: { ...env, SQUEUE_STATES: 'COMPLETED', SQUEUE_PARTITION: 'other', SQUEUE_NAMES: 'x' } };
  const options = ['--', '--job-name=mine', '--cpus-per-task', '2', '-t', '30'];
  const submit = () => gwsweep(`submit --shards 3 ${words} --out`, [folder, ...options], filtered);
  const [array, merge] = (await submit()).stdout.match(/(?<=Job )\d+/g);
  expect(await slurm('squeue', '--noheader', `--job=${merge}`, '--format=%j %c')).toBe('mine-merge 1');
  expect((await submit()).stdout).toContain('already in the queue');
  expect((await gwsweep('status', [folder], filtered)).stdout).toContain('The rest is in hand');

  await until(() => savedPoints(join(folder, 'shards/0')) > 0);
  process.kill(Number(await slurm('pgrep', '--full', `shard 0/3 --out ${folder}`)), 'SIGKILL');
  await release(`${array}_0`);
  const single = JSON.parse((await gwsweep(`${words} --json`)).stdout);
  await until(queueIsEmpty);
  expect(readFileSync(join(folder, 'logs/shard-0.log'), 'utf8')).toMatch(/Resuming after/);
  expect(readJson(folder, 'summary.json')).toEqual({ ...single, seconds: expect.any(Number) });
});

test('a job that Slurm has forgotten is not in the queue', async () => {
  vi.stubEnv('SLURM_CONF', env.SLURM_CONF);
  expect(queuedTasks([{ job: '987654' }])).toEqual([]);
});
