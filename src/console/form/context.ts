import { createContext } from 'preact';
import type { JsonObject, JsonValue } from '../../shared/json.ts';
import type { Problem } from '../../shared/replies/common.ts';

export type FormSettings = {
  schema: JsonObject;
  problems?: Problem[];
  /** The language of the texts. Only a form of content has one. */
  locale?: string;
  isContent?: boolean;
  readOnly?: boolean;
};

export const SettingsContext = createContext<FormSettings>({ schema: {} });

/** The title of what the form edits. It is apart from the settings, so that typing it does not redraw every field. */
export const TitleContext = createContext<JsonValue | undefined>(undefined);
