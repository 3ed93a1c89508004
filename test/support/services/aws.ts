import { API_KEY, startStandIn } from './stand-in.ts';

const failure = (__type, Message) => ({ __type, Message });
const TYPES = { 429: 'TooManyRequestsException', 500: 'InternalServerException', 503: 'ServiceUnavailableException' };

/**
 * Amazon Translate's TranslateText: one text of at most 10,000 bytes. It checks the key's id, not the signature. With a
 * `sessionToken` the key is a temporary one, which works only together with that token.
 */
export function startAws({ sessionToken } = {}) {
  return startStandIn({
    type: 'aws',
    config: { accessKey: API_KEY, secretKey: 'stand-in-signing-secret-0815', region: 'eu-west-1' },
    read: ({ headers, body }) => ({
      path: headers['x-amz-target']?.endsWith('.TranslateText') && '/',
      key: headers.authorization?.match(/^AWS4-HMAC-SHA256 Credential=([^/]+)/)?.[1],
      texts: [body.Text],
      from: body.SourceLanguageCode,
      to: body.TargetLanguageCode,
      tooLarge: Buffer.byteLength(body.Text) > 10_000,
    }),
    refuse: ({ headers }) =>
      headers['x-amz-security-token'] === sessionToken
        ? undefined
        : [
            400,
            failure('UnrecognizedClientException', `The security token ${headers['x-amz-security-token']} is invalid.`),
          ],
    answer: ([TranslatedText], { from, to }) => ({ TranslatedText, SourceLanguageCode: from, TargetLanguageCode: to }),
    error: (status, message) => failure(TYPES[status] ?? 'InvalidRequestException', message),
    refusals: {
      credentials: [400, failure('UnrecognizedClientException', 'The security token in the request is invalid.')],
      language: [400, failure('UnsupportedLanguagePairException', 'Unsupported language pair')],
      'too-large': [400, failure('TextSizeLimitExceededException', 'Input text size exceeds limit')],
      passing: [400, failure('ThrottlingException', 'Rate exceeded')],
      rejected: [400, failure('InvalidRequestException', 'The request is invalid')],
    },
  });
}
