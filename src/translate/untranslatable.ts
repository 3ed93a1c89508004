/** One value cannot be translated safely, though the service works. It becomes a `FieldResult` that is not `ok`. */
export class Untranslatable extends Error {
  override readonly name = 'Untranslatable';
  readonly code: 'rejected' | 'too-large' | 'no-reply' | 'unusable' | 'too-long' | 'unreadable';

  constructor(code: Untranslatable['code'], message: string) {
    super(message);
    this.code = code;
  }
}
