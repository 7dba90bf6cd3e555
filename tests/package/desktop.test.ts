import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extractAll } from '@electron/asar';
import { expect, test } from 'vitest';
import { usbId } from '../../app/ports/address.ts';
import { protocols } from '../../protocols/index.ts';
import { ROOT, scratch } from '../support/cli.ts';
import { startShell } from '../support/desktop.ts';
import { copyDependencies, copyOfProject, lockedPackages, run, SLOW } from '../support/project.ts';

/** In Electron's binary, the fuses follow this mark, a version and a count. */
const FUSE_MARK = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x08';
const filesIn = (folder) => readdirSync(folder, { recursive: true });

async function pack() {
  const [project, standIn] = [copyOfProject('dist'), scratch()];
  copyDependencies(project);
  mkdirSync(join(standIn, 'resources'));
  writeFileSync(join(standIn, 'electron'), `${FUSE_MARK}10110001`, { mode: 0o755 });
  const { version } = lockedPackages()['node_modules/electron'];
  const flags = ['--linux', '--dir', `-c.electronDist=${standIn}`, `-c.electronVersion=${version}`];
  await run(project, process.execPath, join(ROOT, 'node_modules/electron-builder/cli.js'), ...flags);
  const release = join(project, 'release');
  return join(
    release,
    readdirSync(release).find((name) => name.endsWith('-unpacked')),
  );
}

test.runIf(process.platform === 'linux')(
  'the packed app has everything where the code looks for it',
  SLOW,
  async () => {
    const packed = await pack();
    // Off: run as Node, NODE_OPTIONS, --inspect, privileges of file://. On: check the archive, and load nothing else.
    expect(readFileSync(join(packed, 'buslens-desktop'), 'latin1')).toBe(`${FUSE_MARK}00001100`);

    // Electron shows its archive as a folder, so here it becomes one.
    const root = join(scratch(), 'node_modules/resources/app.asar');
    const unpacked = `${root}.unpacked`;
    extractAll(join(packed, 'resources/app.asar'), root);
    cpSync(join(packed, 'resources/app.asar.unpacked'), unpacked, { recursive: true });
    expect(
      filesIn(root).filter((name) => /^(tests|main|docs|dist\/lib|node_modules\/(electron|react))\b/.test(name)),
    ).toEqual([]);

    const binaries = filesIn(root).filter((name) => name.endsWith('.node'));
    expect(binaries.filter((name) => !existsSync(join(unpacked, name)))).toEqual([]);
    const loader = `require('serialport'); require('usb'); require('node-hid').getHidapiVersion();
    console.log(Object.keys(require.cache).filter((path) => path.endsWith('.node')).join('\\n'))`;
    const loaded = (await run(root, process.execPath, '--input-type=commonjs', '-e', loader)).trim().split('\n');
    expect(loaded.filter((path) => path.startsWith(root))).toHaveLength(3);

    // Only Electron's own file functions see into the archive, so these must be found beside it.
    for (const path of ['dist/worker', 'fixtures', 'packaging']) rmSync(join(root, path), { recursive: true });
    const { window, seen, item, connect } = await startShell([], { root, packaged: true });
    expect(existsSync(window.options.icon)).toBe(true);
    item('Open a Sample…').click();
    expect(filesIn(seen.dialogs[0].defaultPath).sort()).toEqual(filesIn(join(ROOT, 'fixtures')).sort());
    for (const name of readdirSync(join(ROOT, 'dist/renderer/assets'))) {
      expect((await seen.handlers.get('app')(new Request(`${window.url}assets/${name}`))).status, name).toBe(200);
    }

    const { api } = connect();
    expect(Object.keys(await api.plugins.types())).toContain('node_modules/buslens/kit/index.d.ts');
    const tab = await api.capture.create({ source: { mode: 'port', ports: ['sim://jetcat'] }, protocol: 'jetcat' });
    await api.scripts.run({ tab, text: `import { log } from 'buslens/script';\nlog('from the worker');` });
    await expect.poll(async () => JSON.stringify(await api.scripts.output({ tab }))).toContain('from the worker');
  },
);

test('the udev rules name just the devices that the protocols declare', () => {
  const rule = (node, ids) => {
    const matches = Object.entries(ids).map(([key, id]) => `ATTRS{${key}}=="${usbId(id)}"`);
    return [node, ...matches, 'MODE="0660", GROUP="plugdev", TAG+="uaccess"'].join(', ');
  };
  const declared = protocols.flatMap(({ link: { hid, usb } = {} }) => [
    ...(hid?.devices ?? []).map((id) => rule('KERNEL=="hidraw*"', { idVendor: id.vendorId, idProduct: id.productId })),
    ...(usb?.vendorId ? [rule('SUBSYSTEM=="usb"', { idVendor: usb.vendorId })] : []),
  ]);
  const [, path] = /(\S+)=\/usr\/lib\/udev\/rules.d\//.exec(readFileSync(join(ROOT, 'electron-builder.yml'), 'utf8'));
  expect(new Set(readFileSync(join(ROOT, path), 'utf8').match(/^[^#\n].*/gm))).toEqual(new Set(declared));
});
