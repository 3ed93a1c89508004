/** The program of the thread that `WriterThread` starts. It answers each message with one. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Connection, type ConnectionOptions } from './connection.ts';
import { type Order, type Outcome, Writer } from './writer.ts';

export type WriterRequest = Order[] | 'checkpoint' | 'close';
export type WriterReply = { outcomes: Outcome[]; isLogLong: boolean };

const port = parentPort as MessagePort;
const connection = new Connection(workerData as ConnectionOptions);
const writer = new Writer(connection);

port.on('message', (request: WriterRequest) => {
  if (request === 'checkpoint') connection.checkpoint();
  if (request === 'close') connection.close();
  const reply: WriterReply = Array.isArray(request)
    ? { outcomes: writer.write(request), isLogLong: writer.isLogLong }
    : { outcomes: [], isLogLong: false };
  port.postMessage(reply);
  if (request === 'close') port.close();
});
