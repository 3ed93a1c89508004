/** Regroups a byte stream into chunks of `size` bytes. Only the last may be shorter, and none is empty. */
export async function* chunksOf(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  size: number,
): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of source) {
    pieces.push(piece);
    length += piece.length;
    if (length < size) continue;
    let rest = Buffer.concat(pieces);
    for (; rest.length >= size; rest = rest.subarray(size)) yield rest.subarray(0, size);
    pieces = [rest];
    length = rest.length;
  }
  if (length > 0) yield Buffer.concat(pieces);
}
