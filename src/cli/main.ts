#!/usr/bin/env node
import { DragomanError } from '../base/errors.ts';
import { createProgram } from './program.ts';

try {
  await createProgram().parseAsync();
} catch (error) {
  if (!(error instanceof DragomanError)) throw error;
  console.error(`dragoman: ${error.message}`);
  process.exitCode = 1;
}
