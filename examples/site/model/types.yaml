# What every type here has: it is written in English, translated at each save, and live once it is published.
_type: d:feature
_qname: site:content
title: Site content
mandatoryFeatures:
  f:multilingual: {}
  f:locale: { locale: en }
  f:auto-translate: { service: sample }
  f:publishable: {}
---
_type: d:type
_qname: site:home
title: Home page
properties:
  title: { type: string, title: Title, required: true }
  summary: { type: string, title: Summary }
mandatoryFeatures:
  site:content: {}
  f:routable: { pattern: "/{locale}" }
---
_type: d:type
_qname: site:topic
title: Topic
properties:
  title: { type: string, title: Title, required: true }
mandatoryFeatures:
  site:content: {}
---
# Its picture is the attachment "default".
_type: d:type
_qname: site:article
title: Journal article
properties:
  title: { type: string, title: Title, required: true }
  summary: { type: string, title: Summary }
  date: { type: string, title: Date, format: date, indexed: true }
  topic: { type: object, title: Topic, _relator: { nodeType: site:topic } }
  alt: { type: string, title: Description of the picture }
  body: { type: string, title: Body, format: html }
  related: { type: array, title: Related articles, _relator: { nodeType: site:article } }
mandatoryFeatures:
  site:content: {}
  f:routable:
    pattern: /{locale}/articles/{slug}
    patterns: { es: "/es/articulos/{slug}", de: "/de/artikel/{slug}" }
