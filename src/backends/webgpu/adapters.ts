import { messageOf } from '../../base/errors.js';
import { DeviceClient } from './device-client.js';
import type { AdapterInfo } from './protocol.js';
import { swiftShaderEnvironment } from './swiftshader.js';

export interface Adapter extends AdapterInfo {
  /** What its device process must be started with. */
  readonly environment: Readonly<Record<string, string>>;
}

/** A way to reach adapters. */
interface Route {
  readonly flags: readonly string[];
  readonly onlySoftware: boolean;
  environment(): Record<string, string> | undefined;
}

const HEADLESS_GL = { EGL_PLATFORM: 'surfaceless' };

/** Hardware first, then the software adapters by speed. */
const ROUTES: readonly Route[] = [
  { flags: [], onlySoftware: false, environment: () => ({}) },
  ...(process.platform !== 'linux'
    ? []
    : [
        { flags: ['backend=opengles'], onlySoftware: false, environment: () => HEADLESS_GL },
        {
          flags: ['backend=opengles'],
          onlySoftware: true,
          environment: () => ({ ...HEADLESS_GL, LIBGL_ALWAYS_SOFTWARE: '1' }),
        },
        { flags: ['backend=vulkan'], onlySoftware: true, environment: swiftShaderEnvironment },
      ]),
];

export const ADAPTER_ADVICE =
  "Install your GPU's Vulkan driver, or a software adapter: on Debian or Ubuntu, " +
  '"apt install libegl1 libgles2 libgl1-mesa-dri"; without root, "npm install @sparticuz/chromium@143".';

export interface Survey {
  /** Best first. */
  readonly adapters: readonly Adapter[];
  /** Why routes failed, such as Dawn's binary not loading. */
  readonly problems: readonly string[];
}

async function explore(route: Route): Promise<Adapter[]> {
  const environment = route.environment();
  if (environment === undefined) return [];
  const client = new DeviceClient(environment);
  try {
    return (await client.call('listAdapters', route.flags)).map((info) => ({ ...info, environment }));
  } finally {
    await client.close();
  }
}

/** Each route costs a process, and what it finds does not change while this one lives. */
const explored: Map<Route, Adapter[]> = new Map();

/** The adapters whose name contains `text`. Unless `exhaustive`, it stops once no better one can turn up. */
export async function surveyAdapters(text = '', exhaustive = false): Promise<Survey> {
  const adapters: Adapter[] = [];
  const problems = new Set<string>();
  for (const route of ROUTES) {
    if (!exhaustive && adapters.some(({ software }) => route.onlySoftware || !software)) break;
    try {
      const found = explored.get(route) ?? (await explore(route));
      explored.set(route, found);
      const matching = found.filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()));
      adapters.push(...matching.filter(({ name }) => !adapters.some((known) => known.name === name)));
    } catch (error) {
      problems.add(messageOf(error).split('\n')[0]);
    }
  }
  return {
    adapters: adapters.toSorted((a, b) => Number(a.software) - Number(b.software)),
    problems: [...problems],
  };
}
