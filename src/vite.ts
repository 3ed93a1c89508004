import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Logger, loadEnv, normalizePath, type Plugin, type ResolvedConfig } from 'vite';
import { CONFIG_FILE, type Config, loadConfig } from './files/config.ts';
import { compileComponents } from './files/extract/compile.ts';
import { extractMessages } from './files/extract/extract.ts';
import { RUNTIME_MODULE } from './files/extract/jsx.ts';
import { readMessages } from './files/messages.ts';
import { translateFiles } from './files/run.ts';
import { formatReport } from './files/summary.ts';

export interface PluginOptions {
  /** The path of the config, from Vite's root. */
  config?: string;
  /** Whether to add the code's messages to the source file first. By default a build does, and the dev server not. */
  extract?: boolean;
  /** Whether to translate, with the same default. `check` fails the build instead, and needs no key. */
  translate?: boolean | 'check';
}

const MODULE = 'virtual:dragoman';
const RESOLVED = `\0${MODULE}`;
/** The module of `detectLocale`. It is imported by its path, so that an app gets none of the rest of the runtime. */
const LOCALE_MODULE = normalizePath(fileURLToPath(new URL('runtime/locale', import.meta.url)));

/** Extracts and translates when a build starts, serves the messages as `virtual:dragoman`, and compiles `<T>`. */
export function dragoman(options: PluginOptions = {}): Plugin {
  let vite: ResolvedConfig;
  let updated: Promise<void> | undefined;
  const configPath = (): string => resolve(vite.root, options.config ?? CONFIG_FILE);
  return {
    name: 'dragoman',
    configResolved(resolved) {
      vite = resolved;
    },
    /** Vite calls this twice when it builds for both browser and server, so the update is shared. */
    buildStart() {
      updated ??= update(configPath(), options, vite);
      return updated;
    },
    watchChange() {
      if (vite.command === 'build') updated = undefined;
    },
    transform: {
      // The JSX must still be there, wherever the framework's plugin is in the list.
      order: 'pre',
      handler(code, id) {
        const path = id.replace(/\?.*/, '');
        return /\.[jt]sx$/.test(path) && RUNTIME_MODULE.test(code) ? compileComponents(code, path) : undefined;
      },
    },
    resolveId: (id) => (id === MODULE || id.startsWith(`${MODULE}/`) ? `\0${id}` : undefined),
    async load(id) {
      if (!id.startsWith(RESOLVED)) return undefined;
      const config = await loadConfig(configPath());
      this.addWatchFile(configPath());
      if (id === RESOLVED) return indexModule(config);
      const locale = id.slice(RESOLVED.length + 1);
      if (locale !== config.sourceLocale && !config.locales.includes(locale))
        this.error(`"${locale}" is not among the locales of ${config.name}`);
      const { messages, paths } = await readMessages(config, locale);
      for (const path of paths) this.addWatchFile(join(config.folder.root, path));
      return `export default JSON.parse(${JSON.stringify(JSON.stringify(messages))});`;
    },
  };
}

export default dragoman;

/** Runs extraction and translation as the options ask. Throws, and so fails the build, if either is unsuccessful. */
async function update(path: string, options: PluginOptions, vite: ResolvedConfig): Promise<void> {
  const isBuild = vite.command === 'build';
  const { extract = isBuild, translate = isBuild } = options;
  const mode = translate === 'check' ? 'check' : 'write';
  if (extract) {
    const extraction = await extractMessages(await loadConfig(path), { dryRun: mode === 'check', hasPlugin: true });
    log(vite.logger, 'warn', extraction?.warnings ?? []);
    const keys = extraction ? [...extraction.added, ...extraction.changed] : [];
    if (mode === 'check' && keys.length > 0)
      throw new Error(`${extraction?.file} is behind the code: ${keys.join(', ')}`);
  }
  if (!translate) return;
  const environment = vite.envDir === false ? process.env : loadEnv(vite.mode, vite.envDir, '');
  // Extracting may have added contexts to the config.
  const report = await translateFiles(await loadConfig(path), { mode, environment });
  const { lines, faults } = formatReport(report, mode);
  log(vite.logger, 'warn', report.warnings);
  if (!report.ok) throw new Error([...faults, ...lines].join('\n'));
  log(vite.logger, report.stale.length > 0 ? 'warn' : 'info', lines);
}

function log(logger: Logger, level: 'info' | 'warn', lines: readonly string[]): void {
  for (const line of lines) logger[level](`[dragoman] ${line}`);
}

/** The source of `virtual:dragoman`. Each locale is a dynamic import, so it becomes a chunk of its own. */
function indexModule({ sourceLocale, locales }: Config): string {
  const all = [sourceLocale, ...locales];
  const loaders = all.map(
    (locale) => `"${locale}": () => import("${MODULE}/${locale}").then((module) => module.default)`,
  );
  return `
import { detectLocale } from ${JSON.stringify(LOCALE_MODULE)};
export const sourceLocale = ${JSON.stringify(sourceLocale)};
export const locales = ${JSON.stringify(all)};
const loaders = { ${loaders.join(', ')} };
export const loadLocale = (wanted) => loaders[detectLocale(locales, [String(wanted)]) ?? sourceLocale]();
export default loaders;
`;
}
