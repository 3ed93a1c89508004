/** The entry point of the thread that `WriterThread` starts. It sends exactly one reply to each message. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Connection, type ConnectionOptions, SETTINGS } from './connection.ts';
import { type GroupResult, type SerializedCommit, Writer } from './writer.ts';

export type WriterRequest = SerializedCommit[] | 'checkpoint' | 'close';

const EMPTY_RESULT: GroupResult = { outcomes: [], needsCheckpoint: false };

const port = parentPort as MessagePort;
const connection = new Connection(workerData as ConnectionOptions);
connection.exec(SETTINGS);
const writer = new Writer(connection);

port.on('message', (request: WriterRequest) => {
  if (request === 'checkpoint') connection.checkpoint();
  if (request === 'close') connection.close();
  port.postMessage(Array.isArray(request) ? writer.write(request) : EMPTY_RESULT);
});
