// A mocha spec that loads the driver's own tests, unchanged, from its package.
const fs = require('node:fs');
const path = require('node:path');
require('tsx/cjs');

if (!JSON.parse(fs.readFileSync('gitana.json', 'utf8')).baseURL?.startsWith('http://127.0.0.1:')) {
  throw new Error('These tests run only against loopback');
}

const tests = path.join(path.dirname(require.resolve('cloudcms/package.json')), 'test');

// The package leaves out the image that attachment10 uploads. One in the working folder takes its place.
const image = path.join(tests, 'attachment', 'cloudcms.png');
for (const name of ['existsSync', 'readFileSync']) {
  const real = fs[name];
  fs[name] = (file, ...rest) => real(file === image ? 'cloudcms.png' : file, ...rest);
}

for (const file of process.env.DRIVER_TESTS.split(',')) require(path.join(tests, `${file}.ts`));
