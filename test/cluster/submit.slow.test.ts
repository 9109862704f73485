import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseSbatchOptions, wordOf } from '../../src/cluster/sbatch-options.js';
import { formatRanges } from '../../src/cluster/scripts.js';
import { gwsweep, parseCsv, readCsv, run, scratch, write } from '../support/helpers.js';

describe('submit --dry-run', () => {
  test('prints a script in which awkward paths stay text, and writes nothing', async () => {
    const parent = scratch();
    const out = join(parent, `it's "a" $(touch pwned) folder`);
    const { stdout } = await gwsweep(
      'submit examples/catalogue.yaml --shards 3 --dry-run --backend cpu --partition gpu --time 2:00:00 --gpus 1 --out',
      [out, '--', '--qos=long'],
    );
    expect(stdout).toMatch(
      /sbatch .*--requeue --signal=B:USR1@60 --partition=gpu --time=2:00:00 --gpus=1 --qos=long --array=0-2 /,
    );
    expect(stdout).toMatch(/sbatch .*--qos=long --dependency=afterany:\S+ .*merge.sbatch/);
    expect(stdout.split('\n').at(-2)).not.toContain('--gpus');
    expect(existsSync(out)).toBe(false);
    const task = await run('bash', [write('job.sh', stdout)], {
      cwd: parent,
      env: { ...process.env, SLURM_ARRAY_TASK_ID: '1' },
    });
    expect(task.stderr).toContain(`cannot read ${out}/submitted-spec.json`);
    expect([task.code, existsSync(join(parent, 'pwned'))]).toEqual([2, false]);
  });

  test("splits an array that is longer than Slurm's limit", async () => {
    const { stdout } = await gwsweep('submit examples/emri-decay.yaml --shards 2500 --dry-run --out', [scratch()]);
    expect([...stdout.matchAll(/--array=(\S+) \S+ (\d+)/g)].map((match) => match.slice(1))).toEqual([
      ['0-1000', '0'],
      ['0-1000', '1001'],
      ['0-497', '2002'],
    ]);
    expect(formatRanges([0, 1, 2, 5, 7, 8])).toBe('0-2,5,7-8');
  });
});

const DRY = 'submit examples/emri-decay.yaml --shards 2 --dry-run --out nowhere';

/** The options of the array and of the merge job. */
async function commandsOf(words, env = {}) {
  const { stdout, stderr } = await gwsweep(`${DRY} ${words}`.trim(), [], { env: { ...process.env, ...env } });
  expect(stdout, stderr).toContain('Submitted with');
  return stdout
    .trimEnd()
    .split('\n')
    .slice(-2)
    .map((line) =>
      line
        .split(' ')
        .slice(2)
        .filter((word) => !/\.sbatch$|^\d+$/.test(word)),
    );
}

describe("sbatch's options", () => {
  test.each([
    ['--cpus-per-task 2 --gres gpu:1 --qos long', ['--cpus-per-task=2', '--gres=gpu:1', '--qos=long']],
    ['-c 2 -G1 -q long', ['--cpus-per-task=2', '--gpus=1', '--qos=long']],
    [
      '-Hc2 --exclusive --gpus-per-no a100:2 --mem 4G',
      ['--hold', '--cpus-per-task=2', '--exclusive', '--gpus-per-node=a100:2', '--mem=4G'],
    ],
    [
      '--comment text --nice=-5 -Q --later-flag --later-option 3',
      ['--comment=text', '--nice=-5', '--later-flag', '--later-option=3'],
    ],
  ])('%s are read as sbatch reads them', (words, expected) => {
    expect(parseSbatchOptions(words.split(' ')).map(wordOf)).toEqual(expected);
  });

  test.each([
    ['--hold 2', /"2" is no option of sbatch/],
    ['--gres', /--gres needs a value/],
    ['--wrap=true', /would replace the script/],
  ])('%s are refused', (words, message) => {
    expect(() => parseSbatchOptions(words.split(' '))).toThrow(message);
  });

  test('for computing do not reach the merge job', async () => {
    const [array, merge] = await commandsOf('-- --cpus-per-task 2 --gres gpu:1 -c 4 -J mine -d afterok:7 -q long');
    expect(array).toEqual(expect.arrayContaining(['--gres=gpu:1', '--cpus-per-task=4', '--dependency=afterok:7']));
    expect(merge.filter((word) => !/^--(chdir|output|open-mode)=/.test(word))).toEqual([
      '--job-name=mine-merge',
      '--qos=long',
      '--dependency=afterany:ARRAY_JOB_1',
    ]);
  });

  test.each([
    ['-- --time=2', {}, false],
    ['--time 60 -- -t 2:59', {}, false],
    ['--time 60 -- --time-min 0-0:2', {}, false],
    ['', { SBATCH_TIMELIMIT: '2' }, false],
    ['--time 2 --sbatch=-t0:03:01', { SBATCH_TIMELIMIT: '2' }, true],
    ['--time 0', {}, true],
  ])('"%s" with %o: a warning of the time limit is %s', async (words, env, isWarned) => {
    expect((await commandsOf(words, env))[0].includes('--signal=B:USR1@60')).toBe(isWarned);
  });
});

test('all jobs go to the cluster that sbatch chose, and are asked for there', async () => {
  const [tools, out] = [scratch(), scratch()];
  // A second cluster takes a database daemon, so these stand in for Slurm's commands.
  const answers = {
    sbatch: 'echo "$(grep -c ^sbatch "$CALLS");north"',
    scontrol: 'case $1 in *north) echo "MaxArraySize = 2";; *) echo "MaxArraySize = 100";; esac',
    squeue:
      '[ "$1" = --clusters=north ] && printf "CLUSTER: north\\n1 1 RUNNING /a/shard.sbatch\\n2 0 PENDING /a/theirs.sh\\n"',
  };
  for (const [name, answer] of Object.entries(answers))
    writeFileSync(join(tools, name), `#!/bin/bash\necho "${name} $* $SBATCH_GRES" >>"$CALLS"\n${answer}\n`, {
      mode: 0o755,
    });
  const env = {
    ...process.env,
    PATH: `${tools}:${process.env.PATH}`,
    CALLS: join(tools, 'calls'),
    SBATCH_GRES: 'gpu:1',
  };
  const { stdout } = await gwsweep('submit --shards 3 emri --out', [out, '--', '-M', 'south,north'], { env });
  expect(stdout).toBe(
    'Job 1 on north: shards 0-1 of 3\nJob 2 on north: shards 2 of 3\nJob 3 on north: the merge\n',
  );
  expect(readFileSync(env.CALLS, 'utf8').match(/^sbatch.*/gm)).toEqual([
    expect.stringMatching(/--clusters=south,north --array=0-1 .* gpu:1$/),
    expect.stringMatching(/--clusters=north --array=0 .* gpu:1$/),
    expect.stringMatching(/--clusters=north --dependency=afterany:1:2 \S+ $/),
  ]);
  const { shards } = JSON.parse((await gwsweep('status --json', [out], { env })).stdout);
  expect(shards.map(({ state }) => state)).toEqual(['waiting', 'running', 'waiting']);
});

test('any long job can be submitted, and its task runs the words that it was given', async () => {
  const out = scratch();
  const words = 'match star=SLy4 p=10rg,11rg e=0.9 --noise aligo --noise et-d --low 120';
  const { stdout } = await gwsweep(`submit --shards 2 --dry-run ${words} --out`, [out]);
  await run('bash', [write('job.sh', stdout)], {
    cwd: scratch(),
    env: { ...process.env, SLURM_ARRAY_TASK_ID: '1' },
  });
  expect(readCsv(out, 'shards/1/match.csv')).toEqual(parseCsv((await gwsweep(words)).stdout).slice(2));
});

test.each([
  ['emri --rows csv', /--rows is no option of emri/],
  ['emir m_bh=1e6', /unknown long job "emir". Did you mean "emri"/],
  ['emri --in -', /cannot read your stdin/],
  ['match star=SLy4 p=10rg e=0.9', /cannot fill 2 shards/],
])('submit %s is refused', async (words, message) => {
  expect(await gwsweep(`submit --shards 2 --dry-run --out nowhere ${words}`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test('a shard that ran on a changed table is named by status', async () => {
  const [out, tools, table] = [scratch(), scratch(), write('galaxies.csv', 'm_bh\n1e6\n2e6\n')];
  for (const name of ['sbatch', 'scontrol', 'squeue'])
    writeFileSync(join(tools, name), '#!/bin/sh\necho 7\n', { mode: 0o755 });
  const env = { ...process.env, PATH: `${tools}:${process.env.PATH}`, SLURM_ARRAY_TASK_ID: '1' };
  await gwsweep('submit --shards 2 --backend cpu emri --samples 1000 --in', [table, '--out', out], { env });
  writeFileSync(table, 'm_bh\n1e6\n3e6\n');
  await run('bash', [join(out, 'shard.sbatch')], { env });
  expect((await gwsweep('status', [out], { env })).stdout).toMatch(
    /damaged .*shards.1 differs from the submission in nuclei/,
  );
});
