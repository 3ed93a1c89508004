import { describe } from 'vitest';
import { checker } from '../../src/base/validation.ts';
import { builtInProviders } from '../../src/translate/providers/index.ts';
import { VENDORS } from '../../src/translate/providers/llm/models.ts';
import { testAnyService } from '../translate/providers/any-service.ts';

const SERVICES = [
  ...Object.keys(builtInProviders)
    .filter((type) => type !== 'llm' && builtInProviders[type].configSchema.properties.endpoint)
    .map((type) => ({ name: type, type, fixed: {} })),
  ...Object.keys(VENDORS).map((provider) => ({
    name: provider === 'google' ? 'gemini' : provider,
    type: 'llm',
    fixed: { provider },
  })),
];

/** `LIVE_DEEPL_API_KEY` for DeepL's `apiKey`. The prefix keeps a key that is set for other tools from being spent. */
const variableOf = (name, field) => `LIVE_${name}_${field.replace(/[A-Z]/g, '_$&')}`.replaceAll('-', '_').toUpperCase();

describe.each(SERVICES)('$name', ({ name, type, fixed }) => {
  const { configSchema } = builtInProviders[type];
  const given = Object.entries(configSchema.properties).flatMap(([field, schema]) => {
    const value = process.env[variableOf(name, field)];
    return value ? [[field, schema.type === 'string' ? value : JSON.parse(value)]] : [];
  });

  testAnyService((context) => {
    if (given.length === 0) context.skip(`no ${variableOf(name, '')}… variable is set`);
    const check = checker(`The config in ${variableOf(name, '')}…`, configSchema);
    return { type, providerConfig: check({ ...Object.fromEntries(given), ...fixed }) };
  });
});
