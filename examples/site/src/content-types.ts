// Written by `dragoman types`. Do not edit.
import type { Reference } from "dragoman-cms/client";

/** Node: Takes any JSON. */
export type NNode = {
  _type: "n:node";
  [key: string]: unknown;
};

/** Journal article */
export type SiteArticle = {
  _type: "site:article";
  /** Title */
  title: string;
  /** Summary */
  summary?: string;
  /** Date */
  date?: string;
  /** Topic */
  topic?: Reference<ContentTypes["site:topic"]>;
  /** Description of the picture */
  alt?: string;
  /** Body */
  body?: string;
  /** Related articles */
  related?: Reference<ContentTypes["site:article"]>[];
  /** Slug */
  slug?: string;
};

/** Home page */
export type SiteHome = {
  _type: "site:home";
  /** Title */
  title: string;
  /** Summary */
  summary?: string;
  /** Slug */
  slug?: string;
};

/** Topic */
export type SiteTopic = {
  _type: "site:topic";
  /** Title */
  title: string;
};

/** Each type with its subtypes, for `createClient<ContentTypes>`. */
export interface ContentTypes {
  "n:node": NNode | SiteArticle | SiteHome | SiteTopic;
  "site:article": SiteArticle;
  "site:home": SiteHome;
  "site:topic": SiteTopic;
}
