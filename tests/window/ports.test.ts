// The service runs in this process, so that doubles can stand in for what no pty or emulator has: modem lines and USB.
import { fileURLToPath } from 'node:url';
import { SerialPort } from 'serialport';
import { expect, onTestFinished, vi } from 'vitest';
import { UsbDouble } from '../doubles/usb.ts';
import { startServer } from '../../main/server/server.ts';
import { scratch } from '../support/cli.ts';
import { testWith } from '../support/peers.ts';
import { cable } from '../support/pty.ts';
import { scanAnswer } from '../support/scan.ts';
import { tcpServer, udpSocket } from '../support/sockets.ts';
import { expectText, openWindow, packetRow, seriousFindings, statusBar } from '../support/window.ts';

const bus = vi.hoisted(() => ({ devices: [] }));
vi.mock('usb', () => ({ usb: { getDevices: async () => bus.devices } }));

async function openOwnWindow() {
  vi.stubEnv('BUSLENS_HOME', scratch());
  const server = await startServer(0, fileURLToPath(new URL('../../dist/renderer', import.meta.url)));
  onTestFinished(() => server.close().finally(vi.unstubAllEnvs));
  return openWindow([], { url: server.url });
}

testWith('chromium', 'socat')(
  'UDP, USB and DTR/RTS settings reach the port',
  async () => {
    const [{ page }, line, device, spare] = await Promise.all([openOwnWindow(), cable(), udpSocket(), udpSocket()]);
    async function start(port, fillIn) {
      await page.getByRole('tab').first().click();
      const form = page.getByRole('region', { name: 'Capture from a port' });
      await form.getByRole('textbox', { name: 'Port' }).fill(port);
      await form.getByRole('combobox', { name: 'Protocol' }).selectOption('raw');
      await form.getByRole('button', { name: /^Port settings/ }).click();
      await fillIn(page.getByRole('dialog'));
      await page.getByRole('dialog').getByRole('textbox').first().press('Enter');
      await form.getByRole('button', { name: 'Start capture' }).click();
      await expectText(statusBar(page)).toContain('Capturing');
    }
    async function send(hex) {
      await page.getByRole('textbox', { name: 'Data' }).fill(hex);
      await page.getByRole('button', { name: 'Send', exact: true }).click();
    }

    // A number that was free a moment ago.
    const localPort = spare.port;
    await spare.close();
    await start(`udp://127.0.0.1:${device.port}`, (form) => form.getByLabel('Local port').fill(String(localPort)));
    await send('01 02');
    await expect.poll(() => device.datagrams).toEqual([{ hex: '01 02', port: localPort }]);

    bus.devices = [new UsbDouble('A')];
    await start('usb://1234:0042', async (form) => {
      await form.getByLabel('Interface').fill('1');
      await form.getByLabel('In endpoint').fill('0x83');
      await form.getByLabel('Out endpoint').fill('4');
    });
    await send('03 04');
    await expectText(packetRow(page, 2)).toMatch(/rx[^]*03 04/);
    expect(bus.devices[0].calls).toEqual(['open', 'claim 1', 'out 4', 'in 3']);

    const levels = [];
    const open = SerialPort.binding.open.bind(SerialPort.binding);
    const opening = vi.spyOn(SerialPort.binding, 'open').mockImplementation(async (options) => {
      const set = async ({ dtr, rts }) => void levels.push({ dtr, rts });
      return Object.assign(await open(options), { set });
    });
    onTestFinished(() => opening.mockRestore());
    await start(line.a, (form) => form.getByLabel('DTR').uncheck());
    await page.getByRole('button', { name: 'RTS', pressed: true }).click();
    await page.getByRole('button', { name: 'RTS', pressed: false }).waitFor();
    await page.getByRole('button', { name: 'DTR', pressed: false }).click();
    await expect
      .poll(() => levels)
      .toEqual([
        { dtr: false, rts: true },
        { dtr: false, rts: false },
        { dtr: true, rts: false },
      ]);
  },
  300_000,
);

testWith('chromium')('a scan lists the devices that answer, and one click connects', async () => {
  const [{ page, screenshot }, sensor, { socket, port, datagrams }] = await Promise.all([
    openWindow(),
    tcpServer(),
    udpSocket(),
  ]);
  await page.getByRole('button', { name: /^Scan the network/ }).waitFor();
  await screenshot('scan-start');
  await page.getByRole('button', { name: /^Scan the network/ }).click();
  const dialog = page.getByRole('dialog');
  const scan = dialog.getByRole('button', { name: 'Scan' });
  expect([await scan.isDisabled(), await dialog.getByLabel(/^Broadcast/).isChecked()]).toEqual([true, false]);
  await dialog.getByLabel('Address').fill(`127.0.0.1:${port}`);
  await scan.click();
  await dialog.getByText('No device answered').waitFor();

  socket.on('message', (request, from) => {
    const first = { DeviceType: 'LMS111', IPAddress: '127.0.0.1', HostPortNo: sensor.port };
    for (const bytes of [scanAnswer(request, 1, first), scanAnswer(request, 2, { DeviceType: 'TiM571' })])
      socket.send(bytes, from.port, from.address);
  });
  await scan.click();
  await expect
    .poll(() => dialog.getByRole('listitem').allInnerTexts())
    .toEqual([
      expect.stringMatching(/LMS111[^]*00:06:77:00:00:01[^]*Connect/),
      expect.stringMatching(/TiM571[^]*Names no port/),
    ]);
  expect(await seriousFindings(page, dialog)).toEqual([]);
  expect(datagrams).toHaveLength(2);
  await screenshot('scan');
  await dialog.getByRole('button', { name: 'Connect to LMS111' }).click();
  await sensor.client();
  await page.getByRole('tab', { name: sensor.spelling, selected: true }).waitFor();
  await statusBar(page).waitFor();
  expect(await page.getByRole('combobox', { name: 'Protocol' }).inputValue()).toBe('cola2');
});
