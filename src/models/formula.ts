// A user's own JavaScript function as a model. Plain calls are its f64 mirror, and gpu.js compiles it.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../base/errors.js';
import { packagePath } from '../base/package.js';
import { Status } from '../physics/status.js';
import type { Block, FormulaReference, InputColumn, Model } from './model.js';

type Formula = (...values: number[]) => number;

/** The part of gpu.js that we use. */
interface GpuJs {
  GPU: new (
    settings: object,
  ) => {
    addFunction(source: string, settings: object): void;
    createKernel(
      source: string,
      settings: object,
    ): ((...columns: Float32Array[]) => Float32Array) & { kernel: { fallbackReason?: string } };
  };
}

export const GPU_JS_MISSING =
  'gpu.js is not installed, and it is what compiles a formula. Install it with "npm install gpu.js".';

/** Where gpu.js is: beside the formula, the working folder or this package. */
export function findGpuJs(formulaPath: string): string | undefined {
  for (const base of [formulaPath, join(process.cwd(), 'package.json'), packagePath('package.json')]) {
    try {
      return createRequire(base).resolve('gpu.js');
    } catch {
      // Not there: try the next place.
    }
  }
  return undefined;
}

export async function importFormula(path: string, exportName: string): Promise<Formula> {
  const exports = await import(pathToFileURL(path).href).catch((error) => {
    throw new InputError(`cannot load the formula ${path}: ${messageOf(error)}`);
  });
  const formula = exports[exportName] ?? exports.default?.[exportName];
  if (typeof formula === 'function') return formula;
  const functions = Object.keys(exports).filter((name) => typeof exports[name] === 'function');
  throw new InputError(
    `${path} has no function exported as "${exportName}". Its functions: ${functions.join(', ') || 'none'}`,
  );
}

/** The names of a function's arguments, and its body as a block. */
export function dissect(formula: Formula): { names: string[]; body: string } {
  const source = formula.toString();
  const head = /^(?:function\b[^(]*|[\w$]+\s*(?=\())?(?:\(([^)]*)\)|([\w$]+))\s*(=>)?\s*/.exec(source);
  const listed = (head?.[1] ?? head?.[2] ?? '').replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '');
  const names = listed
    .split(',')
    .map((name) => name.trim())
    .filter((name) => name !== '');
  if (head === null || names.length === 0 || !names.every((name) => /^[A-Za-z]\w*$/.test(name))) {
    throw new InputError("a formula's arguments must be plain names of the sweep's parameters, as in (m1, m2, a)");
  }
  const rest = source.slice(head[0].length);
  return { names, body: rest.startsWith('{') ? rest : `{ return ${rest}; }` };
}

function compile(reference: FormulaReference, formula: Formula, block: Block): (count: number) => void {
  const library = findGpuJs(reference.path);
  if (library === undefined) throw new InputError(GPU_JS_MISSING);
  const { GPU } = createRequire(import.meta.url)(library) as GpuJs;
  const { names, body } = dissect(formula);
  const size = block.indices.length;
  const columns = names.map(() => new Float32Array(size).fill(1));
  const output = block.outputs[reference.output];
  try {
    const gpu = new GPU({ mode: 'webasm' });
    gpu.addFunction(`function formula(${names}) ${body}`, {
      argumentTypes: names.map(() => 'Number'),
      returnType: 'Number',
    });
    const values = names.map((name) => `${name}[this.thread.x]`);
    const kernel = gpu.createKernel(`function (${names}) { return formula(${values}); }`, {
      output: [size],
      loopMaxIterations: 2 ** 30,
    });
    kernel(...columns);
    if (kernel.kernel.fallbackReason) throw new Error(kernel.kernel.fallbackReason);
    return (count) => {
      names.forEach((name, column) => {
        columns[column].set(block.inputs[name].subarray(0, count));
      });
      output.set(kernel(...columns));
    };
  } catch (error) {
    throw new InputError(
      `gpu.js cannot compile ${reference.path}: ${messageOf(error).split('\n')[0]}. A formula may use its arguments, ` +
        'local numbers and Math, but nothing from outside itself. --backend cpu runs any function',
    );
  }
}

export async function loadFormula(reference: FormulaReference): Promise<Model> {
  const formula = await importFormula(reference.path, reference.exportName);
  const column = (name: string): [string, InputColumn] => [
    name,
    { description: 'an argument of the formula', unit: reference.units[name] },
  ];
  return {
    name: 'the formula',
    summary: reference.path,
    example: '',
    inputs: Object.fromEntries(reference.inputs.map(column)),
    oneOf: [],
    totalMass: [],
    outputs: { [reference.output]: { description: 'The value of the formula', unit: reference.outputUnit } },
    statuses: [],
    accuracy: 1e-3,
    microseconds: 0.3,
    formula: reference,
    kernel({ inputs, outputs }) {
      const columns = reference.inputs.map((name) => inputs[name]);
      const values = columns.map(() => 0);
      const output = outputs[reference.output];
      return (i) => {
        for (let column = 0; column < columns.length; column++) values[column] = columns[column][i];
        const value = formula(...values);
        if (typeof value !== 'number')
          throw new InputError(`the formula returned ${typeof value}, not a number, for (${values.join(', ')})`);
        output[i] = value;
        return Status.ok;
      };
    },
    compile: async (block) => compile(reference, formula, block),
  };
}
