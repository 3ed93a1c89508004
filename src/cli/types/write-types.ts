import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { checkDefinitionShape } from '../../app/check-definition.ts';
import { BUILT_IN_FEATURES, loadFeatures } from '../../app/load-features.ts';
import { messageOf } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { CORE_DEFINITIONS, type Definition } from '../../repository/definitions/definition.ts';
import { Dictionary } from '../../repository/definitions/dictionary.ts';
import { mapOrReportAll, refuse } from '../apply/item.ts';
import { readItems } from '../apply/read-items.ts';
import { allRows, type ConnectFlags, withApi } from '../connect.ts';
import { HEADER, printContentTypes } from './content-types.ts';

/** Brings the file at `out` up to date with the definitions in `folder`, or else with the server's. */
export async function writeTypes(
  folder: string | undefined,
  { out, check, ...flags }: ConnectFlags & { out: string; check?: boolean },
): Promise<void> {
  const dictionary = folder
    ? await readDictionary(folder, flags.features)
    : new Dictionary(await withApi(flags, (api) => allRows<Definition>(api, `${api.branch}/definitions`)));
  const [wanted, present] = [printContentTypes(dictionary), await readIfThere(out)];
  if (present === wanted) return console.log(`${out} is up to date`);
  if (check) refuse(`${out} is ${present === undefined ? 'missing' : 'out of date'}; run this without --check`);
  if (present?.trim() && !present.includes(HEADER))
    refuse(`${out} was not written by this command; delete it, or give another --out`);
  await mkdir(dirname(out), { recursive: true })
    .then(() => writeFileAtomic(out, wanted))
    .catch((error) => refuse(`Cannot write ${out}: ${messageOf(error)}`));
  console.log(`wrote ${out}`);
}

/** The definitions that a new server with these features would have, once the folder is applied. */
async function readDictionary(folder: string, featuresFolder: string | undefined): Promise<Dictionary> {
  const items = (await readItems(folder, { withVariables: false })).filter(({ kind }) => kind === 'definition');
  const features = await Promise.all([BUILT_IN_FEATURES, featuresFolder ?? []].flat().map(loadFeatures));
  const dictionary = new Dictionary([
    ...CORE_DEFINITIONS,
    ...features.flat().flatMap(({ definitions }) => definitions),
    ...(await mapOrReportAll(items, ({ body }) => checkDefinitionShape(body as Definition))),
  ]);
  await mapOrReportAll(items, ({ body }) => dictionary.check(body as Definition));
  return dictionary;
}

/** A file's text, whatever encoding and line ends git or an editor has given it. */
function readIfThere(file: string): Promise<string | undefined> {
  return readFile(file).then(
    (bytes) => decodeText(bytes, file).replace(/\r\n?/g, '\n'),
    (error) => (error.code === 'ENOENT' ? undefined : refuse(`Cannot read ${file}: ${messageOf(error)}`)),
  );
}
