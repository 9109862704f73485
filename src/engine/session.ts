import type { Backend } from '../backends/backend.js';
import { InputError } from '../base/errors.js';

/** Calls that are given one session share their device, its compiled shaders and their threads. */
export interface Session {
  /** Frees them, at once or when a call that has them ends. An idle session does not keep the process from ending. */
  close(): Promise<void>;
}

const MOST_KEPT = 4;

/** Back ends between calls, the longest idle first. A call has one to itself. */
export class SpareBackends implements Session {
  private readonly spares: { readonly recipe: string; readonly backend: Backend }[] = [];
  private isClosed = false;

  static of(session: Session | undefined): SpareBackends | undefined {
    if (session === undefined) return undefined;
    if (!(session instanceof SpareBackends)) throw new InputError('session must come from openSession()');
    return session;
  }

  take(recipe: string): Backend | undefined {
    const place = this.spares.findIndex((spare) => spare.recipe === recipe);
    const backend = place < 0 ? undefined : this.spares.splice(place, 1)[0].backend;
    backend?.holdProcess(true);
    return backend;
  }

  async keep(recipe: string, backend: Backend): Promise<void> {
    backend.holdProcess(false);
    this.spares.push({ recipe, backend });
    await this.trim(this.isClosed ? 0 : MOST_KEPT);
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.trim(0);
  }

  private async trim(most: number): Promise<void> {
    const surplus = this.spares.splice(0, this.spares.length - most);
    for (const { backend } of surplus) backend.holdProcess(true);
    await Promise.all(surplus.map(({ backend }) => backend.close()));
  }
}

export function openSession(): Session {
  return new SpareBackends();
}
