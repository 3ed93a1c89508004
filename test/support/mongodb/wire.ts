import { BSON } from 'mongodb';

const [OP_REPLY, OP_QUERY, OP_MSG] = [1, 2004, 2013];
const MORE_TO_COME = 2;

/** Speaks MongoDB's wire protocol on a socket: OP_QUERY for the first hello, and OP_MSG after it. */
export async function serveSocket(socket, run) {
  let chunks = [];
  let length = 0;
  let needed = 4;
  for await (const chunk of socket) {
    chunks.push(chunk);
    length += chunk.length;
    while (length >= needed) {
      const bytes = Buffer.concat(chunks);
      needed = bytes.readInt32LE(0);
      if (length < needed) break;
      [chunks, length] = [[bytes.subarray(needed)], length - needed];
      const reply = await answer(bytes.subarray(0, needed), run);
      if (reply) socket.write(reply);
      needed = 4;
    }
  }
}

async function answer(message, run) {
  const [requestId, opCode] = [message.readInt32LE(4), message.readInt32LE(12)];
  if (opCode === OP_QUERY) {
    const reply = await run(documentAt(message, message.indexOf(0, 20) + 9));
    return frame(requestId, OP_REPLY, integers(0, 0, 0, 0, 1), reply);
  }
  if (opCode !== OP_MSG) throw new Error(`The stand-in does not implement op code ${opCode}`);
  const reply = await run(commandOf(message));
  return message.readInt32LE(16) & MORE_TO_COME ? undefined : frame(requestId, OP_MSG, Buffer.alloc(5), reply);
}

/** A message has one body, and may carry lists of documents beside it. */
function commandOf(message) {
  let body = {};
  const lists = {};
  for (let at = 20; at < message.length; at += 1 + message.readInt32LE(at + 1)) {
    if (message[at] === 0) body = documentAt(message, at + 1);
    else {
      const nameEnd = message.indexOf(0, at + 5);
      const end = at + 1 + message.readInt32LE(at + 1);
      const documents = [];
      for (let next = nameEnd + 1; next < end; next += message.readInt32LE(next)) {
        documents.push(documentAt(message, next));
      }
      lists[message.toString('utf8', at + 5, nameEnd)] = documents;
    }
  }
  return { ...body, ...lists };
}

function documentAt(bytes, at) {
  return BSON.deserialize(bytes.subarray(at, at + bytes.readInt32LE(at)));
}

function frame(requestId, opCode, prefix, document) {
  const body = BSON.serialize(document);
  return Buffer.concat([integers(16 + prefix.length + body.length, 0, requestId, opCode), prefix, body]);
}

function integers(...values) {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [at, value] of values.entries()) bytes.writeInt32LE(value, at * 4);
  return bytes;
}
