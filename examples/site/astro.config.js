import node from '@astrojs/node';
import { defineConfig, envField, passthroughImageService } from 'astro/config';

export default defineConfig({
  // Pages are made at each request, so that publishing and previews need no build.
  output: 'server',
  adapter: node({ mode: 'standalone' }),
  // Dragoman scales the images.
  image: { service: passthroughImageService() },
  env: {
    // Astro reads a "secret" when the server starts, and any other variable when the site is built.
    schema: {
      DRAGOMAN_URL: envField.string({ context: 'server', access: 'secret', default: 'http://127.0.0.1:4400' }),
      SITE_URL: envField.string({ context: 'server', access: 'secret', default: 'http://127.0.0.1:4321' }),
    },
  },
});
