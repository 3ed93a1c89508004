import { findMessage, valueAtKey } from '../../runtime/catalog.ts';
import { resolveMessage } from '../../runtime/format.ts';
import { intlLocale } from '../../runtime/locale.ts';
import { isMalformed, type MessageNode, parseMessage } from '../../runtime/parse.ts';
import type { Call } from './calls.ts';
import type { MailPiece } from './engine.ts';
import type { Catalog } from './translations.ts';

/** Template code of either engine, whose value is not known until the mail is sent. */
const CODE = /\{\{|(?<![\w@])@[\p{L}_(]/u;

/** A call's message in one language, with the call's values as pieces of template. Or why there is none. */
export function messageFor(call: Call, catalog: Catalog, isDefault: boolean): MailPiece[] | { fault: string } {
  const { key, params } = call;
  const locale = intlLocale(catalog.language) ?? 'en';
  const message = findMessage(catalog.messages, key, locale, params.count);
  const named = `"${key}" of ${catalog.path}`;
  if (message === undefined)
    return { fault: `${catalog.path} has no "${key}"${isDefault ? '' : '; "dragoman translate" fills it in'}` };
  if (isMalformed(message)) return { fault: `${named} has a plural or select that is not valid ICU` };
  const fault = unusableValue(parseMessage(message), call);
  if (fault) return { fault: `${named} ${fault}` };
  const pieces: MailPiece[] = [];
  for (const node of resolveMessage(message, params, { locale, language: locale })) {
    if (typeof node === 'string') pieces.push({ from: 'text', value: node });
    // A `{{name}}` for which the call gives no value is escaped as text, so that it cannot run as Go template code.
    else if (node.kind === 'tag' || (node.value === undefined && node.raw.startsWith('{{')))
      pieces.push({ from: 'text', value: node.raw });
    else if (node.value === undefined) return { fault: `${named} has ${node.raw}, for which the call gives no value` };
    else {
      // Messages here are ICU, in which the dollar of `${price}` is text.
      if (node.raw.startsWith('$')) pieces.push({ from: 'text', value: '$' });
      const given = valueAtKey(params, node.name);
      pieces.push({
        from: 'template',
        value: typeof given === 'string' && CODE.test(given) ? given : String(node.value),
      });
    }
  }
  return pieces;
}

/** A plural or select is decided when the template is written, so it needs a value that is known by then. */
function unusableValue(nodes: readonly MessageNode[], call: Call): string | undefined {
  for (const node of nodes) {
    if (typeof node === 'string' || node.kind !== 'choice') continue;
    const value = valueAtKey(call.params, node.name);
    if (value === undefined) return `has a ${node.type} on "${node.name}", for which the call gives no value`;
    if (node.type === 'select' ? CODE.test(String(value)) : Number.isNaN(Number(value)))
      return `has a ${node.type} on "${node.name}", which needs a fixed value; choose between keys in the template`;
    const inner = unusableValue([...node.branches.values()].flat(), call);
    if (inner) return inner;
  }
  return undefined;
}
