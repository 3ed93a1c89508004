type LogMethod = (fields: object, message: string) => void;

/** The part of a pino logger that Dragoman uses. */
export type Logger = Record<'debug' | 'info' | 'warn' | 'error', LogMethod>;
