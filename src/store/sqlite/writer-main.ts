/** The program of the thread that `WriterThread` starts. It answers each message with one. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Connection, type ConnectionOptions, SETTINGS } from './connection.ts';
import { type Order, Writer, type Written } from './writer.ts';

export type WriterRequest = Order[] | 'checkpoint' | 'close';

const NOTHING: Written = { outcomes: [], isLogLong: false };

const port = parentPort as MessagePort;
const connection = new Connection(workerData as ConnectionOptions);
connection.exec(SETTINGS);
const writer = new Writer(connection);

port.on('message', (request: WriterRequest) => {
  if (request === 'checkpoint') connection.checkpoint();
  if (request === 'close') connection.close();
  port.postMessage(Array.isArray(request) ? writer.write(request) : NOTHING);
});
