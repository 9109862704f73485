import { type ChildProcess, fork } from 'node:child_process';
import { packagePath } from '../../base/package.js';
import { Fault } from '../backend.js';
import type { DeviceService, Request, Response } from './protocol.js';

type Result<Method extends keyof DeviceService> = Awaited<ReturnType<DeviceService[Method]>>;

/** The main process's handle on one device process. Whatever goes wrong there arrives as a Fault. */
export class DeviceClient {
  readonly child: ChildProcess;
  private readonly waiting: Map<number, (response: Response) => void> = new Map();
  private readonly ended: Promise<void>;
  private nextId = 0;
  private lastWords = '';
  private death: string | undefined;

  constructor(environment: Readonly<Record<string, string>>) {
    this.child = fork(packagePath('dist/src/backends/webgpu/device-process.js'), {
      env: { ...process.env, ...environment },
      execArgv: ['--max-semi-space-size=4'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', process.env.GWSWEEP_DEBUG ? 'inherit' : 'pipe', 'ipc'],
    });
    this.child.stderr?.on('data', (text) => {
      this.lastWords = (this.lastWords + text).slice(-400);
    });
    this.child.on('message', (response: Response) => this.waiting.get(response.id)?.(response));
    this.ended = new Promise((resolve) => {
      const die = (reason: string): void => {
        this.death ??= `the device process ended (${reason}) ${this.lastWords}`.trim();
        for (const [id, answer] of this.waiting) answer({ id, error: this.death });
        resolve();
      };
      this.child.on('error', (error) => die(error.message));
      this.child.on('exit', (code, signal) => die(signal ?? `exit code ${code}`));
    });
  }

  call<Method extends keyof DeviceService>(
    method: Method,
    ...args: Parameters<DeviceService[Method]>
  ): Promise<Result<Method>> {
    if (this.death !== undefined) return Promise.reject(new Fault(this.death));
    const id = this.nextId++;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, (response) => {
        this.waiting.delete(id);
        if ('error' in response) reject(new Fault(response.error));
        else resolve(response.value as Result<Method>);
      });
      this.child.send({ id, method, args } satisfies Request);
    });
  }

  /** The process holds nothing worth saving, and drivers are known to hang on a tidy exit. */
  close(): Promise<void> {
    this.child.kill('SIGKILL');
    return this.ended;
  }
}
