const AUTO_TRANSLATED = {
  'f:multilingual': {},
  'f:locale': { locale: 'en' },
  'f:auto-translate': { service: 'mt' },
  'f:auditable': { reads: false },
};

const ARTICLE = {
  title: { type: 'string', title: 'Title', required: true },
  summary: { type: 'string', title: 'Summary', description: 'Shown in lists and search results.' },
  body: { type: 'string', title: 'Body', format: 'html' },
  category: { type: 'string', enum: ['news', 'guide', 'opinion'] },
  minutes: { type: 'integer', title: 'Minutes to read', minimum: 1 },
  featured: { type: 'boolean' },
  author: {
    type: 'object',
    properties: { name: { type: 'string', translatable: false }, email: { type: 'string', format: 'email' } },
  },
  tips: { type: 'array', items: { type: 'string', title: 'Tip' } },
  notes: { type: 'string', format: 'markdown' },
};

/** Fills a server with the service `mt`, three locales, a type and a few articles. One has a stale Spanish field. */
export async function fillNewsroom(server, service) {
  await server.ok('POST', '/descriptors', { key: 'mt', ...service });
  await server.ok('PUT', '/projects/default', { locales: ['es', 'de', 'ar'] });
  await server.ok('POST', '/projects/default/glossary', { term: 'cabin', translation: 'cabaña', locale: 'es' });
  await server.defineType('news:article', ARTICLE, { title: 'Article', mandatoryFeatures: AUTO_TRANSLATED });
  const write = (title, rest = {}) => server.create({ _type: 'news:article', title, ...rest });
  await server.create({ title: 'Notes for the editors' });
  await write('Five books for a long night');
  await write('The market opens on Saturday');
  const article = await write('A week in the mountains', {
    summary: 'The train leaves the city every morning at eight.',
    body: '<h2>The first day</h2><p>The <b>red</b> cabin has a <a href="/garden">large garden</a> and a view of the river. The children play there every day.</p><ul><li>Hot water in all the rooms</li><li>Fresh bread every morning</li></ul>',
    category: 'guide',
    minutes: 4,
    author: { name: 'Travel desk' },
    tips: ['The nights are very cold in winter.'],
  });
  const spanish = await server.read(article, 'es');
  await server.save(spanish, { summary: 'El tren sale de la ciudad cada mañana a las ocho.' });
  await server.ok('POST', `/repositories/default/branches/master/nodes/${spanish._doc}/i18n/lock`, { path: 'summary' });
  await server.save(article, { summary: 'The train leaves the city every Friday at nine.' });
  return article;
}
