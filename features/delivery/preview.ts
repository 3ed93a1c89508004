/** Preview tokens. A token is its own sealed expiry, so none is stored, and it opens nothing but one repository's delivery API. */
import { checker, DragomanError, type FeatureRequest, type FeatureRoute, type JsonObject } from 'dragoman-cms/feature';
import { readRelease } from 'dragoman-cms/features/releases';

const DEFAULT_SECONDS = 3600;
const MAX_SECONDS = 30 * 24 * 3600;

const BODY: JsonObject = {
  type: 'object',
  properties: {
    expiresIn: { type: 'integer', minimum: 1, maximum: MAX_SECONDS, default: DEFAULT_SECONDS, description: 'Seconds' },
    release: { type: 'string', description: 'Shows the site as it would be after this release, and no other drafts' },
  },
  additionalProperties: false,
};

const checkBody = checker<{ expiresIn?: number; release?: string }>('The body', BODY);

const ownerOf = ({ branch }: FeatureRequest): string => `preview ${branch.key}`;

/** Returns what was sealed in the token. Throws `unauthorized` unless it is this branch's and has not expired. */
export async function checkPreviewToken(request: FeatureRequest, token: string): Promise<JsonObject> {
  const grant = await request.secrets.open(Buffer.from(token, 'base64url').toString('base64'), ownerOf(request));
  if (grant && Number(grant.expires) > Date.now()) return grant;
  throw new DragomanError('unauthorized', 'The preview token is unknown or expired');
}

export const previewTokenRoute: FeatureRoute = {
  method: 'POST',
  path: '/preview-tokens',
  role: 'translator',
  summary: 'Make a token with which the delivery API shows drafts, or a release',
  body: BODY,
  reply: {
    type: 'object',
    required: ['token', 'expires'],
    properties: { token: { type: 'string' }, expires: { type: 'string', format: 'date-time' } },
  },
  async handle(request) {
    const { expiresIn = DEFAULT_SECONDS, release } = checkBody(request.body);
    if (release !== undefined) await readRelease(request.branch, release);
    const expires = Date.now() + 1000 * expiresIn;
    const sealed = await request.secrets.seal({ expires, release }, ownerOf(request));
    return { token: Buffer.from(sealed, 'base64').toString('base64url'), expires: new Date(expires).toISOString() };
  },
};
