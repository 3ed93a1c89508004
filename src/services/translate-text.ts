import { DragomanError, type ErrorCode } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import { checker } from '../base/validation.ts';
import type { FormatName } from '../shared/detect-format.ts';
import { ServiceError, type ServiceFault } from '../translate/service-error.ts';
import { closedObject, LOCALE, text } from './schemas.ts';
import type { Services } from './services.ts';

const MAX_TEXT_LENGTH = 100_000;

export const TEXT_REQUEST_SCHEMA = closedObject(
  {
    service: text(100),
    from: LOCALE,
    to: LOCALE,
    text: { type: 'string', maxLength: MAX_TEXT_LENGTH },
    format: { enum: ['text', 'html', 'markdown', 'mdx', 'icu'] },
    context: text(1000),
  },
  ['service', 'from', 'to', 'text'],
);

type TextRequest = Record<'service' | 'from' | 'to' | 'text', string> & { format?: FormatName; context?: string };

const check = checker<TextRequest>('The request to translate', TEXT_REQUEST_SCHEMA);

const CODE_BY_FAULT: Record<ServiceFault, ErrorCode> = {
  language: 'invalid',
  rejected: 'invalid',
  'too-large': 'invalid',
  budget: 'rate-limited',
  quota: 'rate-limited',
  passing: 'unavailable',
  credentials: 'unavailable',
  setup: 'unavailable',
};

/** Translates one text as a field would be: through the project's memory and glossary, and the service's budget. */
export async function translateText(
  services: Services,
  project: string,
  body: unknown,
  signal?: AbortSignal,
): Promise<{ text: string; pseudo: boolean }> {
  const { service, text: value, format, context, ...locales } = check(body);
  const [from, to] = [canonicalLocale(locales.from), canonicalLocale(locales.to)];
  // An unknown service is the caller's mistake, and so a 404 and not a fault of the service.
  await services.descriptors.read(service);
  if (from === to) return { text: value, pseudo: false };
  try {
    const translator = await services.translator({ service, project });
    const result = await translator.translate({ value, format, context, from, to }, { signal });
    if (result.ok) return { text: String(result.value), pseudo: result.pseudo };
    const { code, message } = result;
    throw new DragomanError('invalid', message, { details: [{ path: 'text', code, message }] });
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    const { fault: code, message } = error;
    throw new DragomanError(CODE_BY_FAULT[code], message, { details: [{ path: 'service', code, message }] });
  }
}
