export type { ServiceSettings } from '../shared/replies/services.ts';
