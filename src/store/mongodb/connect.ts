import { type Db, MongoClient } from 'mongodb';
import { DragomanError } from '../../base/errors.ts';
import { translateErrors } from './errors.ts';

const DEFAULT_DATABASE = 'dragoman';
/** How long to wait for a primary. With the default settings an election can take 12 s. */
const SELECTION_TIMEOUT_MS = 20_000;
/** MongoDB 5.0, the first with snapshot reads outside a transaction. */
const MIN_WIRE_VERSION = 13;
/** MongoDB 8.0, the first with the `bulkWrite` command. */
const BULK_WRITE_WIRE_VERSION = 25;

export type Connection = { database: Db; hasBulkWrite: boolean };

/** Strict about the credentials: with a stray `@` or `/`, the driver would take part of a password for a host. */
const URL_SHAPE = /^mongodb(?:\+srv)?:\/\/(?:[^@/?]*@)?[^@/?]+(?:\/(?<database>[^@/?]*))?(?:\?[^@]*)?$/;

/** Connects, and throws `invalid` if the server cannot run transactions. No error quotes the URL or its password. */
export async function connect(url: string): Promise<Connection> {
  const client = clientFor(url);
  try {
    const database = client.db(URL_SHAPE.exec(url)?.groups?.database ? undefined : DEFAULT_DATABASE);
    const hello = await translateErrors(() => database.command({ hello: 1 }));
    if (hello.maxWireVersion < MIN_WIRE_VERSION) throw new DragomanError('invalid', 'MongoDB 5.0 or later is needed');
    const hasBulkWrite = hello.maxWireVersion >= BULK_WRITE_WIRE_VERSION;
    if (hello.setName || hello.msg === 'isdbgrid') return { database, hasBulkWrite };
    throw new DragomanError(
      'invalid',
      'This MongoDB is a standalone server, which has no transactions. To make it a one-member replica set, ' +
        'restart mongod with --replSet rs0 and run rs.initiate() once in mongosh',
    );
  } catch (error) {
    await client.close();
    throw error;
  }
}

function clientFor(url: string): MongoClient {
  const malformed = new DragomanError(
    'invalid',
    'The MongoDB URL is not valid. It should look like mongodb://user:password@host:27017/database?option=value, ' +
      'with known options, and with any of $ : / ? # [ ] @ % in the password percent-encoded',
  );
  if (!URL_SHAPE.test(url)) throw malformed;
  try {
    return new MongoClient(url, {
      writeConcern: { w: 'majority' },
      readConcern: { level: 'majority' },
      readPreference: 'primary',
      ...(/[?&]serverSelectionTimeoutMS=/i.test(url) ? {} : { serverSelectionTimeoutMS: SELECTION_TIMEOUT_MS }),
    });
  } catch {
    throw malformed;
  }
}
