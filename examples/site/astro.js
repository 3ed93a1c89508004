/** Astro's command, with its telemetry and its check for updates off, on any system's shell. */
process.env.ASTRO_TELEMETRY_DISABLED = '1';
process.env.ASTRO_DISABLE_UPDATE_CHECK = 'true';
await import('./node_modules/astro/astro.js');
