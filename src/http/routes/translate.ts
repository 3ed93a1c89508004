import { DragomanError } from '../../base/errors.ts';
import type { Services } from '../../services/services.ts';
import { TEXT_REQUEST_SCHEMA, translateText } from '../../services/translate-text.ts';
import type { ProjectRoute } from '../project-route.ts';

export function translateRoute(services: Services): ProjectRoute {
  return {
    method: 'POST',
    path: '/translate',
    role: 'editor',
    summary: "Translate a text through the project's memory and glossary",
    body: TEXT_REQUEST_SCHEMA,
    reply: { type: 'object', properties: { text: { type: 'string' }, pseudo: { type: 'boolean' } } },
    async handle({ project, body, incoming: { socket } }) {
      // What is still queued when the caller hangs up is not sent, and so not paid for.
      const hangUp = new AbortController();
      const onClose = (): void => hangUp.abort(new DragomanError('invalid', 'The connection was closed'));
      socket.once('close', onClose);
      try {
        return await translateText(services, project, body, hangUp.signal);
      } finally {
        socket.off('close', onClose);
      }
    },
  };
}
