import { surveyAdapters } from '../../src/backends/webgpu/adapters.js';

const { adapters } = await surveyAdapters('', true);
const names = adapters.map(({ name }) => name);

// SwiftShader comes with the dev dependencies. CI asks for llvmpipe as well, so that no shader test is skipped.
const isLinuxX64 = process.platform === 'linux' && process.arch === 'x64';
const required = process.env.GWSWEEP_TEST_ADAPTERS?.split(',') ?? (isLinuxX64 ? ['swiftshader'] : []);
for (const wanted of required) {
  if (!names.some((name) => name.toLowerCase().includes(wanted))) {
    throw new Error(`the shader tests need the adapter ${wanted}, but found only: ${names.join(', ')}`);
  }
}
if (names.length === 0) throw new Error('the shader tests need a WebGPU adapter; see gwsweep devices');

export const ADAPTERS = adapters;
export const CPU = { label: 'cpu', options: { backend: 'cpu' as const } };
export const GPUS = names.map((adapter) => ({ label: adapter, options: { backend: 'gpu' as const, adapter } }));
export const BACKENDS = [CPU, ...GPUS];
