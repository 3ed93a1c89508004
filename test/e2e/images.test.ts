import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { B, client, master } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const api = await startTranslating();
const [RED, BLUE, WHITE, BLACK, GREY] = [
  [255, 0, 0],
  [0, 0, 255],
  [255, 255, 255],
  [0, 0, 0],
  [128, 128, 128],
];
const PNG = { mimetype: 'image/png' };

const plain = (background, width = 200, height = 100) => sharp({ create: { width, height, channels: 3, background } });
const png = (...args) =>
  plain(...args)
    .png()
    .toBuffer();
/** 200 × 100, red on the left and blue on the right. */
const flag = async () => plain('blue').composite([{ input: await png('red', 100, 100), gravity: 'west' }]);
const at = (node, id = 'default') => `${B}/nodes/${node._doc}/attachments/${id}`;
const upload = (node, bytes, id?) =>
  api.ok('POST', `${at(node, id)}?wait=true`, bytes, { 'content-type': 'image/png' });
const download = async (node, id?) => (await api.call('GET', at(node, id))).bytes;
const configure = (node, feature, config) => api.ok('POST', `${B}/nodes/${node._doc}/features/${feature}`, config);
const ids = (node) => Object.keys(node._attachments ?? {}).sort();

/** The size of an attachment, and the colours of its top left and bottom right corners, to the nearest half. */
async function look(node, id?) {
  const { data, info } = await sharp(await download(node, id))
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const colour = (bytes) => [...bytes].map((it) => Math.min(Math.round(it / 128) * 128, 255));
  return [info.width, info.height, colour(data.subarray(0, 3)), colour(data.subarray(-3))];
}

async function withImage(_features, bytes) {
  return upload(await api.create({ _features }), await bytes);
}

describe('f:thumbnailable', () => {
  const thumbnails = (config, bytes) => withImage({ 'f:thumbnailable': config }, bytes);

  test.each([
    [{ width: 50 }, [50, 25, RED, BLUE]],
    [{ width: 50, height: 10, mimetype: 'image/webp' }, [20, 10, RED, BLUE]],
    [{ width: 40, height: 40, fit: 'cover', mimetype: 'image/jpeg', compression: 1 }, [40, 40, RED, BLUE]],
    [{ width: 4000 }, [200, 100, RED, BLUE]],
    [{ scale: { x: 0.5, y: 0.1 } }, [100, 10, RED, BLUE]],
    [{ rotate: 270 }, [100, 200, BLUE, RED]],
    [{ rotate: 90, width: 20 }, [20, 40, RED, BLUE]],
    [{ crop: { x: 120, y: 0, width: 60, height: 30 }, rotate: 90 }, [30, 60, BLUE, BLUE]],
  ])('%j', async (spec, expected) => {
    const node = await thumbnails({ small: { ...PNG, ...spec } }, (await flag()).png().toBuffer());
    expect(await look(node, 'small')).toEqual(expected);
    const { format } = await sharp(await download(node, 'small')).metadata();
    expect(node._attachments.small.contentType).toBe(`image/${format}`);
  });

  test('a photo is turned upright first, and loses its metadata', async () => {
    const photo = (await flag()).withMetadata({ orientation: 6 }).jpeg().toBuffer();
    const crop = { x: 0, y: 120, width: 100, height: 80 };
    const config = {
      whole: { ...PNG, width: 50 },
      foot: { ...PNG, crop },
      turned: { ...PNG, rotate: 90 },
      both: { ...PNG, crop, rotate: 90 },
    };
    const node = await thumbnails(config, photo);
    expect(await look(node, 'whole')).toEqual([50, 100, RED, BLUE]);
    expect(await look(node, 'foot')).toEqual([100, 80, BLUE, BLUE]);
    expect(await look(node, 'turned')).toEqual([200, 100, BLUE, RED]);
    expect(await look(node, 'both')).toEqual([80, 100, BLUE, BLUE]);
    expect((await sharp(await download(node, 'whole')).metadata()).exif).toBeUndefined();
  });

  test('is made again when the source or the config changes, and only then', async () => {
    const node = await thumbnails({ small: { ...PNG, width: 20 }, other: PNG }, png('red'));
    expect((await api.save(node, { title: 'Text' }))._attachments).toEqual(node._attachments);
    await upload(node, await png('blue'));
    expect(await look(node, 'small')).toEqual([20, 10, BLUE, BLUE]);
    expect(ids(await configure(node, 'f:thumbnailable', { small: { ...PNG, width: 10 } }))).toEqual([
      'default',
      'small',
    ]);
    expect(await look(node, 'small')).toEqual([10, 5, BLUE, BLUE]);
    expect(ids(await configure(node, 'f:thumbnailable', { small: PNG, enabled: false }))).toEqual(['default']);
    await configure(node, 'f:thumbnailable', { small: PNG });
    expect(ids(await api.ok('DELETE', at(node)))).toEqual([]);
  });

  test("a type can ask for it, and a translation shows its master's", async () => {
    await api.defineType(
      'image:photo',
      {},
      { mandatoryFeatures: { 'f:thumbnailable': { small: { ...PNG, width: 20 } } } },
    );
    const node = await upload(await api.create(master({ _type: 'image:photo', title: 'Red' })), await png('red'));
    expect(await look(await api.read(node, 'es'), 'small')).toEqual([20, 10, RED, RED]);
  });

  test('a bad file is refused, and the earlier one stays', async () => {
    const node = await thumbnails({ small: { ...PNG, crop: { x: 0, y: 0, width: 50, height: 50 } } }, png('red'));
    const whole = await (await flag()).png().toBuffer();
    for (const [bytes, message] of [
      ['%PDF-1.7', /^400 Attachment "default" is not an image/],
      ['', /^400 Attachment "default" is not an image/],
      [whole.subarray(0, 120), /^400 Attachment "default" (cannot be processed|is not an image)/],
      ['<svg xmlns="http://www.w3.org/2000/svg" width="20000" height="20000"/>', /^413 .*20000 × 20000 pixels/],
      [await png('red', 10, 10), /^400 The crop of thumbnail "small" reaches outside/],
    ])
      expect(await api.refusal('POST', at(node), bytes)).toMatch(message);
    expect(await api.refusal('POST', at(node, 'small'), whole)).toMatch(
      /^409 .*both an uploaded attachment and a thumbnail/,
    );
    await expect(configure(node, 'f:thumbnailable', { a: { ...PNG, source: 'a' } })).rejects.toThrow(
      /400 .*as its source/,
    );
    await expect(configure(node, 'f:thumbnailable', { a: { width: 0 } })).rejects.toThrow(/400 .*mimetype is required/);
    expect(await api.read(node)).toEqual(node);
  });
});

describe('f:watermarkable', () => {
  async function marked(spec = {}, others = {}, bytes = png('white')) {
    const mark = await withImage({}, png('black', 10, 10));
    const config = { default: { watermarkNodeId: mark._doc, opacity: 0.5, ...spec } };
    return { mark, config, node: await withImage({ 'f:watermarkable': config, ...others }, bytes) };
  }

  test('marks never pile up, and the original returns when the feature goes', async () => {
    const { node, config } = await marked();
    expect(await look(node)).toEqual([200, 100, WHITE, GREY]);
    expect((await api.touch(node))._attachments).toEqual(node._attachments);
    await upload(node, await download(node));
    expect(await look(node)).toEqual([200, 100, WHITE, GREY]);
    await configure(node, 'f:watermarkable', { default: { ...config.default, position: 'northwest', opacity: 1 } });
    expect(await look(node)).toEqual([200, 100, BLACK, WHITE]);
    expect(ids(await api.ok('DELETE', `${B}/nodes/${node._doc}/features/f:watermarkable`))).toEqual(['default']);
    expect(await download(node)).toEqual(await png('white'));
  });

  test('only editors get the original, and thumbnails bear the mark', async () => {
    const config = { small: { ...PNG, width: 100 }, proof: { ...PNG, source: 'default.original' } };
    const { node } = await marked({}, { 'f:thumbnailable': config });
    const reader = client(api.url, (await api.ok('POST', '/tokens', { name: 'rita', role: 'reader' })).token);
    const statusOf = async (id) => (await reader.call('GET', at(node, id))).status;
    expect(await Promise.all(['default', 'small', 'default.original', 'proof'].map(statusOf))).toEqual([
      200, 200, 404, 404,
    ]);
    expect(await look(node, 'small')).toEqual([100, 50, WHITE, GREY]);
    expect(await download(node, 'default.original')).toEqual(await png('white'));
  });

  test('a new image, under either id, becomes the original; removing it removes both', async () => {
    const { node } = await marked({ opacity: 1 });
    await upload(node, await png('red'));
    expect([await look(node), await look(node, 'default.original')]).toEqual([
      [200, 100, RED, BLACK],
      [200, 100, RED, RED],
    ]);
    const replaced = await upload(node, await png('blue'), 'default.original');
    expect(replaced._attachments['default.original'].editorsOnly).toBe(true);
    expect(await look(node)).toEqual([200, 100, BLUE, BLACK]);
    expect(await api.refusal('DELETE', at(node, 'default.original'))).toMatch(/^409 .*cannot be removed on its own/);
    expect(ids(await api.ok('DELETE', at(node)))).toEqual([]);
  });

  test('a photo is marked upright, and stays a JPEG', async () => {
    const { node } = await marked(
      { opacity: 1 },
      {},
      (await flag()).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
    );
    expect(await look(node)).toEqual([100, 200, RED, BLACK]);
    expect(node._attachments.default.contentType).toBe('image/jpeg');
  });

  test('follows a new mark, and outlasts one that is gone', async () => {
    const { node, mark } = await marked({ opacity: 1 });
    await upload(mark, await png('red', 500, 500));
    expect(await look(node)).toEqual([200, 100, WHITE, RED]);
    await upload(mark, 'no image');
    await api.ok('DELETE', `${B}/nodes/${mark._doc}`);
    await api.save(node, { title: 'Still editable' });
    expect(await look(node)).toEqual([200, 100, WHITE, RED]);
    expect(await api.refusal('POST', at(node), await png('blue'))).toMatch(/^400 The watermark, .* does not exist/);
  });
});
