/**
 * The server that docs/guides/production.md sets up, inside a reader's folder. PostgreSQL and nginx are real, and listen
 * on loopback. System paths are moved into the folder, `sudo` changes no user, and `systemctl` is a script that verifies
 * a unit and runs its command, so nothing is installed on the machine that runs the test.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../support/free-port.js';
import { needFound, needProgram } from '../support/optional.ts';
import { findServerProgram, startPostgres } from '../support/postgres/server.js';
import { ROOT } from './pages.ts';
import { run } from './reader.ts';

/** What Debian, its packages and step 1 of the guide provide. */
const FOLDERS = [
  'etc/nginx/conf.d',
  'etc/systemd/system',
  'opt/dragoman',
  'run',
  'usr/local/bin',
  'var/lib/nginx',
  'var/log/nginx',
];

const systemctl = (root) => `
  set -eu
  unit=\${!#} pid=${root}/run/\${!#}.pid
  file=${root}/etc/systemd/system/$unit
  case "$1 $unit" in
    'daemon-reload '*)
      # It exits with 0 after a warning, such as that of an unknown key.
      report=$(systemd-analyze verify ${root}/etc/systemd/system/* 2>&1) || { echo "$report" >&2; exit 1; }
      ! grep dragoman <<<"$report" >&2 ;;
    'reload nginx.service') nginx >${root}/run/nginx.log 2>&1 & echo $! >"$pid" ;;
    'enable '*.timer) test -f "\${file%.timer}.service" ;;
    'enable '* | 'start '*)
      command=$(sed -n 's/%%/%/g; s/[$][$]/$/g; s/^ExecStart=//p' "$file")
      if grep -qx Type=oneshot "$file"; then eval "$command" >&2; exit; fi
      mkdir -p "${root}/var/lib/$(sed -n 's/^StateDirectory=//p' "$file")"
      eval "exec $command" >>${root}/run/journal 2>&1 & echo $! >"$pid" ;;
    'stop '*)
      kill "$(cat "$pid")"
      while grep -qs '^State:.[^Z]' "/proc/$(cat "$pid")/status"; do sleep 0.1; done
      rm "$pid" ;;
    *) exit 1 ;;
  esac`;

function nginxConfig(root) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (it) => `${it}_temp_path ${root}/var/lib/nginx/${it};`,
  );
  // Started by root, nginx would give its folders to another user.
  return `${userInfo().uid === 0 ? 'user root;' : ''} daemon off; master_process off; pid ${root}/run/nginx; events {}
    http { access_log off; ${temporary.join(' ')} include ${root}/etc/nginx/conf.d/*.conf; }`;
}

export async function setUpMachine(reader) {
  const { context, folder: root } = reader;
  const [nginx, psql] = ['nginx', 'psql', 'postgres'].map((name) => needFound(context, name, findServerProgram(name)));
  for (const name of ['openssl', 'systemd-analyze']) needProgram(context, name);
  const postgres = await startPostgres({ settings: { fsync: 'off' } });
  context.onTestFinished(postgres.close);

  const [http, https] = [await freePort(), await freePort()];
  const { uid, gid } = userInfo();
  reader.replacements.push(
    [/(?<![\w/.])\/(etc|opt|usr\/local|var)\//g, `${root}$&`],
    ['127.0.0.1:5432', `127.0.0.1:${postgres.port}`],
    ['127.0.0.1:443', `127.0.0.1:${https}`],
    ['listen 443', `listen 127.0.0.1:${https}`],
    ['listen 80', `listen 127.0.0.1:${http}`],
    ['-o dragoman', `-o ${uid}`],
    ['-g dragoman', `-g ${gid}`],
  );
  for (const name of FOLDERS) mkdirSync(join(root, name), { recursive: true });
  symlinkSync(join(ROOT, 'dist'), join(root, 'opt/dragoman/dist'));
  for (const name of readdirSync(join(ROOT, 'deploy'))) {
    reader.save(`opt/dragoman/deploy/${name}`, reader.adapt(readFileSync(join(ROOT, 'deploy', name), 'utf8')));
  }
  reader.save('etc/nginx/nginx.conf', nginxConfig(root));

  reader.addProgram('sudo', 'if [ "$1" = -u ]; then shift 2; fi; exec "$@"');
  reader.addProgram('dragoman', `exec ${root}/usr/local/bin/dragoman "$@"`);
  reader.addProgram('psql', `exec ${psql} --no-psqlrc --set ON_ERROR_STOP=1 --dbname ${postgres.url} "$@"`);
  reader.addProgram('nginx', `exec ${nginx} -p ${root} -c etc/nginx/nginx.conf -e stderr "$@"`);
  reader.addProgram('systemctl', systemctl(root));
  context.onTestFinished(async ({ task }) => {
    const journal = join(root, 'run/journal');
    if (task.result?.state === 'fail' && existsSync(journal)) console.error(readFileSync(journal, 'utf8'));
    const running = readdirSync(join(root, 'run')).filter((name) => name.endsWith('.pid'));
    await Promise.all(running.map((name) => run(reader, 'systemctl', ['stop', name.slice(0, -'.pid'.length)])));
  });
}
