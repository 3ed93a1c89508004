import { writtenLanguage } from '../../../base/locale.ts';
import { ServiceError } from '../../service-error.ts';
import { configSchema } from '../config.ts';
import { Faults } from '../faults.ts';
import type { Batch, BatchReply, Pair, Provider, ProviderType } from '../provider.ts';
import { pseudoLocalize } from '../pseudo.ts';
import { findInstallation, findMode } from './modes.ts';
import { ApertiumPipeline } from './pipeline.ts';
import { toStream } from './stream.ts';

const NOT_INSTALLED = 'Apertium is not installed; on Debian or Ubuntu, run: apt install apertium apertium-eng-spa';

export const apertium: ProviderType = {
  title: 'Apertium (offline)',
  configSchema: configSchema({
    pseudoFallback: {
      type: 'boolean',
      title: 'Pseudo-localize other languages',
      description: 'Gives labelled pseudo-localization, which is no real translation, where no pair is installed.',
    },
  }),
  create,
};

function create({ pseudoFallback = false }: { pseudoFallback?: boolean }): Provider {
  const { program, modes = [] } = findInstallation() ?? {};
  const pipelines = new Map<string, ApertiumPipeline>();
  // A cache for `isPseudo`, which is called for each segment, because `findMode` is slow.
  const pseudoByPair = new Map<string, boolean>();

  function isPseudo(from: string, to: string): boolean {
    if (!pseudoFallback) return false;
    const lacks = pseudoByPair.get(`${from} ${to}`) ?? (!isOneLanguage({ from, to }) && !findMode(modes, { from, to }));
    pseudoByPair.set(`${from} ${to}`, lacks);
    return lacks;
  }

  function pipelineFor(pair: Pair): ApertiumPipeline {
    if (!program) throw new ServiceError('setup', NOT_INSTALLED);
    const mode = findMode(modes, pair);
    if (!mode) {
      const installed = new Set(modes.map(({ from, to }) => `${from} to ${to}`));
      throw new Faults('Apertium').unsupportedPair(
        pair,
        `the installed pairs are ${[...installed].join(', ') || 'none'}`,
      );
    }
    const last = pipelines.get(mode.file);
    const pipeline = last && !last.stopped ? last : new ApertiumPipeline(program, mode.file);
    pipelines.set(mode.file, pipeline);
    return pipeline;
  }

  async function translate(batch: Batch): Promise<BatchReply> {
    const sources = batch.items.map((item) => item.text);
    if (isOneLanguage(batch)) return { texts: sources };
    if (isPseudo(batch.from, batch.to)) return { texts: sources.map((text) => pseudoLocalize(text, batch.to)) };
    const sentences = sources.map(toStream);
    const streams = sentences.map((sentence) => sentence.stream);
    const replies = await pipelineFor(batch).translate(streams, batch.signal);
    return { texts: replies.map((reply, at) => sentences[at]?.restore(reply)) };
  }

  async function close(): Promise<void> {
    await Promise.all([...pipelines.values()].map((pipeline) => pipeline.stop()));
  }

  return { limits: { texts: 200, size: 20_000, concurrency: 2 }, markup: 'tokens', isPseudo, translate, close };
}

function isOneLanguage({ from, to }: Pair): boolean {
  return writtenLanguage(from) === writtenLanguage(to);
}
