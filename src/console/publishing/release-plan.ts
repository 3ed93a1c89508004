/** The fields of a release, as schemas for a form. */

export const TIMING = {
  releaseDate: { type: 'string', format: 'date-time', title: 'Date and time', description: 'In your time zone.' },
  requireLocales: {
    type: 'array',
    items: { format: 'locale' },
    title: 'Wait for languages',
    description: 'It goes live only once these are fully translated and, under review, approved.',
  },
};

export const RELEASE_FORM = { properties: { title: { type: 'string', title: 'Name' }, ...TIMING } };
