import { Context } from 'mingo/core';
import { $and, $nor, $or } from 'mingo/operators/query/logical';
import { Query } from 'mingo/query';
import type { AnyObject } from 'mingo/types';
import { isObject } from '../../base/json.ts';
import { type Condition, ITEM } from './condition.ts';
import { anyValue, valueOperators } from './operators.ts';
import type { Found } from './values.ts';

type ItemTest = (item: Found) => boolean;

const $elemMatch = (path: string, test: ItemTest): ((data: unknown) => boolean) =>
  anyValue(path, (value) => Array.isArray(value) && value.some(test));

const operators = { $and, $or, $nor, $elemMatch, ...valueOperators };
const context = Context.init({ query: operators as never });

export function matcherOf(condition: Condition): (data: unknown) => boolean {
  const query = new Query(toMingo(condition), { context, scriptEnabled: false });
  return (data) => query.test(data as AnyObject);
}

function toMingo(condition: Condition): AnyObject {
  if ('parts' in condition) return { [condition.op]: condition.parts.map(toMingo) };
  const operand = condition.op === '$elemMatch' ? itemTestOf(condition.operand, condition.bare) : condition.operand;
  return { [condition.path]: { [condition.op]: operand } };
}

function itemTestOf(condition: Condition, bare: boolean): ItemTest {
  const matches = matcherOf(condition);
  return bare ? (item) => matches({ [ITEM]: item }) : (item) => isObject(item) && matches(item);
}
