// A private one-node Slurm on loopback. Its daemons need root.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { gwsweep, readJson, run, savedPoints, scratch, start, until, write } from '../support/helpers.js';
import { EMRIS } from '../support/specs.js';

const home = scratch();
const env = { ...process.env, SLURM_CONF: join(home, 'slurm.conf') };
const daemons = [];
const slurm = async (program, ...args) => (await run(program, args, { env })).stdout.trim();
const queueIsEmpty = async () => (await slurm('squeue', '--noheader')) === '';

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
  // Slurm holds a requeued task back for two minutes. Within a second of its end, slurmd would refuse it.
  const release = (task) =>
    until(async () => {
      if ((await slurm('squeue', '--noheader', `--job=${task}`, '--format=%r')) !== 'BeginTime') return false;
      await slurm('scontrol', 'update', `JobId=${task}`, 'StartTime=now+4');
      return true;
    });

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
