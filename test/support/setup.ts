/**
 * Runs before each test file. Files share a process, so that each library is loaded once. Dragoman's own modules and
 * the test helpers are evaluated afresh, so that no state of theirs passes from one file to the next.
 */
import { vi } from 'vitest';

vi.resetModules();
vi.useRealTimers();
vi.unstubAllEnvs();
vi.unstubAllGlobals();
