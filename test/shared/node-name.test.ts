import { expect, test } from 'vitest';
import { displayNameOf } from '../../src/shared/node-name.ts';

test.each([
  [{ name: 'Other', title: 'The title' }, 'The title'],
  [{ title: ' ', bio: 'Writes.', name: 'Travel desk' }, 'Travel desk'],
  [{ role: 'Writer', display_name: 'Travel desk' }, 'Travel desk'],
  [{ lastName: 'Desk', firstName: 'Travel' }, 'Travel Desk'],
  [{ sku: 'A-1', productName: 'Lamp' }, 'Lamp'],
  [{ body: '<p>Text</p>', url: 'https://example.com', day: '2024-05-01', city: 'Lyon' }, 'Lyon'],
  [{ _qname: 'o:1', title: 7, body: 'Long. '.repeat(40) }, undefined],
])('%j is named %s', (node, name) => expect(displayNameOf(node)).toBe(name));
