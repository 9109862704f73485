// Rewrites a formula as a gpu.js kernel that gives NaN for each point where f32 cannot be trusted.

import {
  type AnyNode,
  type CallExpression,
  type DoWhileStatement,
  type ForStatement,
  type FunctionExpression,
  type MemberExpression,
  parseExpressionAt,
  type VariableDeclaration,
  type WhileStatement,
} from 'acorn';
import { type Bounded, BoundedArithmetic } from './bounded-arithmetic.js';

/** The most that a result's bound may be, relative to the result. */
const TRUSTED_ERROR = 1e-4;
/** A point whose loops take more turns than this, in all, is left to f64. */
export const MOST_TURNS: number = 2 ** 16;

const COMPARISONS: readonly string[] = ['<', '<=', '>', '>=', '==', '===', '!=', '!=='];
const BITWISE: readonly string[] = ['&', '|', '^', '<<', '>>', '>>>'];

/** The name that follows `Math.`, if that is what `node` is. */
function mathMember(node: AnyNode): string | undefined {
  if (node.type !== 'MemberExpression' || node.computed) return undefined;
  const { object, property } = node;
  return object.type === 'Identifier' && object.name === 'Math' && property.type === 'Identifier'
    ? property.name
    : undefined;
}

/** Switches, arrays, inner functions and bit operations have no bounds, so the points that meet them go to f64. */
class Translator {
  private readonly code: BoundedArithmetic = new BoundedArithmetic();
  private readonly text: string;
  /** The innermost comes first, and the function's own last. */
  private readonly scopes: Map<string, Bounded>[] = [new Map()];
  private readonly turns: string = this.code.hold('0');
  private readonly nan: string = this.code.hold(`${this.turns} / ${this.turns}`);

  constructor(text: string) {
    this.text = text;
  }

  kernel(names: readonly string[]): string {
    const { body } = parseExpressionAt(this.text, 0, { ecmaVersion: 'latest' }) as FunctionExpression;
    names.forEach((name, i) => {
      this.scopes[0].set(name, this.code.variable(`values${i}[this.thread.x]`, `errors${i}[this.thread.x]`));
    });
    this.code.require('errors0[this.thread.x] >= 0');
    this.statement(body);
    const columns = names.flatMap((_, i) => [`values${i}`, `errors${i}`]);
    return `function (${columns.join(', ')}) {\n${this.code.source}\nreturn ${this.nan};\n}`;
  }

  private refuse(node: AnyNode, why = 'is not supported'): never {
    throw new Error(`"${this.text.slice(node.start, node.end).split('\n')[0]}" ${why}`);
  }

  private find(node: AnyNode): Bounded {
    if (node.type !== 'Identifier') return this.refuse(node);
    const found = this.scopes.find((scope) => scope.has(node.name))?.get(node.name);
    return found ?? this.refuse(node, 'comes from outside the function');
  }

  private statement(node: AnyNode): void {
    const { code } = this;
    switch (node.type) {
      case 'BlockStatement':
        this.scopes.unshift(new Map());
        for (const inner of node.body)
          if (inner.type === 'FunctionDeclaration') this.scopes[0].set(inner.id.name, code.variable());
        for (const inner of node.body) this.statement(inner);
        this.scopes.shift();
        break;
      case 'VariableDeclaration':
        this.declare(node);
        break;
      case 'ExpressionStatement':
        if (node.directive === undefined) this.expression(node.expression);
        break;
      case 'ReturnStatement': {
        const { value, error } = node.argument ? this.expression(node.argument) : code.unknown();
        code.require(`${error} <= ${TRUSTED_ERROR} * Math.abs(${value})`);
        code.write(`return doubt === 0 ? ${value} : ${this.nan};`);
        break;
      }
      case 'IfStatement':
        code.write(`if (${this.condition(node.test)}) {`);
        this.statement(node.consequent);
        code.write('} else {');
        if (node.alternate) this.statement(node.alternate);
        code.write('}');
        break;
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        this.loop(node);
        break;
      case 'BreakStatement':
        code.write('break;');
        break;
      case 'ContinueStatement':
        code.write('continue;');
        break;
      case 'SwitchStatement':
        code.unknown();
        break;
      case 'FunctionDeclaration':
      case 'EmptyStatement':
      case 'DebuggerStatement':
        break;
      default:
        this.refuse(node);
    }
  }

  private declare({ kind, declarations }: VariableDeclaration): void {
    const scope = this.scopes[kind === 'var' ? this.scopes.length - 1 : 0];
    for (const { id, init } of declarations) {
      if (id.type !== 'Identifier') this.refuse(id);
      const earlier = scope.get(id.name);
      const variable = earlier ?? this.code.variable(this.nan, this.nan);
      scope.set(id.name, variable);
      if (init) this.code.assign(variable, this.expression(init));
    }
  }

  /** The update and the test come first in a turn, where `continue` reaches them. */
  private loop(node: ForStatement | WhileStatement | DoWhileStatement): void {
    const { code, turns } = this;
    const { init, update } = node as Partial<ForStatement>;
    const test = (): void => {
      if (node.test) code.write(`if (!(${this.condition(node.test)})) { break; }`);
    };
    this.scopes.unshift(new Map());
    if (init?.type === 'VariableDeclaration') this.declare(init);
    else if (init) this.expression(init);
    const hasBegun = code.hold('0');
    code.write('while (doubt === 0) {');
    code.write(`${turns} = ${turns} + 1;`);
    code.require(`${turns} < ${MOST_TURNS}`);
    code.write(`if (${hasBegun} === 1) {`);
    if (update) this.expression(update);
    if (node.type === 'DoWhileStatement') test();
    code.write(`} ${hasBegun} = 1;`);
    if (node.type !== 'DoWhileStatement') test();
    this.statement(node.body);
    code.write('}');
    this.scopes.shift();
  }

  private condition(node: AnyNode): string {
    return this.code.truth(this.expression(node));
  }

  private copy({ value, error }: Bounded): Bounded {
    return this.code.variable(value, error);
  }

  private expression(node: AnyNode): Bounded {
    const { code } = this;
    switch (node.type) {
      case 'Literal':
        return ['number', 'boolean'].includes(typeof node.value)
          ? code.constant(Number(node.value))
          : this.refuse(node);
      case 'Identifier':
        return ['Infinity', 'NaN'].includes(node.name) ? code.unknown() : this.copy(this.find(node));
      case 'MemberExpression':
        return this.member(node);
      case 'CallExpression':
        return this.call(node);
      case 'ArrayExpression':
        return code.unknown();
      case 'UnaryExpression': {
        const operand = this.expression(node.argument);
        if (node.operator === '-') return code.negate(operand);
        if (node.operator === '!') return code.variable(`(${code.truth(operand)}) ? 0 : 1`);
        if (node.operator === '~') return code.unknown();
        return node.operator === '+' ? operand : this.refuse(node);
      }
      case 'BinaryExpression':
        return this.operate(node, node.operator, this.expression(node.left), this.expression(node.right));
      case 'LogicalExpression': {
        if (node.operator === '??') return this.refuse(node);
        const result = this.copy(this.expression(node.left));
        code.write(`if (${node.operator === '&&' ? '' : '!'}(${code.truth(result)})) {`);
        code.assign(result, this.expression(node.right));
        code.write('}');
        return result;
      }
      case 'ConditionalExpression': {
        const result = code.variable();
        code.write(`if (${this.condition(node.test)}) {`);
        code.assign(result, this.expression(node.consequent));
        code.write('} else {');
        code.assign(result, this.expression(node.alternate));
        code.write('}');
        return result;
      }
      case 'AssignmentExpression': {
        const operator = node.operator.slice(0, -1);
        const result =
          operator === ''
            ? this.expression(node.right)
            : this.operate(node, operator, this.expression(node.left), this.expression(node.right));
        code.assign(this.find(node.left), result);
        return result;
      }
      case 'UpdateExpression': {
        const before = this.expression(node.argument);
        const after = code.add(before, code.constant(node.operator === '++' ? 1 : -1));
        code.assign(this.find(node.argument), after);
        return node.prefix ? after : before;
      }
      case 'SequenceExpression':
        return node.expressions.map((inner) => this.expression(inner))[node.expressions.length - 1];
      default:
        return this.refuse(node);
    }
  }

  private operate(node: AnyNode, operator: string, a: Bounded, b: Bounded): Bounded {
    const { code } = this;
    if (operator === '+') return code.add(a, b);
    if (operator === '-') return code.add(a, code.negate(b));
    if (operator === '*') return code.multiply(a, b);
    if (operator === '/') return code.divide(a, b);
    if (operator === '%') return code.remainder(a, b);
    if (operator === '**') return code.power(a, b);
    if (COMPARISONS.includes(operator)) return code.compare(a, operator, b);
    return BITWISE.includes(operator) ? code.unknown() : this.refuse(node);
  }

  private member(node: MemberExpression): Bounded {
    const constant: unknown = Reflect.get(Math, mathMember(node) ?? '');
    if (typeof constant === 'number') return this.code.constant(constant);
    this.find(node.object);
    return this.code.unknown();
  }

  private call(node: CallExpression): Bounded {
    const name = mathMember(node.callee);
    if (name === undefined) {
      this.find(node.callee);
      return this.code.unknown();
    }
    const values = node.arguments.map((argument) => this.expression(argument));
    return this.code.call(name, values) ?? this.refuse(node);
  }
}

/**
 * The kernel takes two columns for each name: the values, and their errors. A point whose first error is NaN enters
 * no loop. Throws for what it cannot take.
 */
export function kernelSource(names: readonly string[], body: string): string {
  return new Translator(`function (${names.join(', ')}) ${body}`).kernel(names);
}
