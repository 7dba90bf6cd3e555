import { existsSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { answeringFrom } from '../../app/console/recorded-device.ts';
import { Recording } from '../../app/console/recording.ts';
import { protocols } from '../../protocols/index.ts';
import { openCapture } from '../files/open-capture.ts';
import { Connection } from '../live/connection.ts';
import { readWhole } from './read-recording.ts';
import { Replay } from './replay.ts';
import { Sender } from './sender.ts';

const sampleOf = ({ id }) => `fixtures/captures/${id}.log`;
const sampled = protocols.filter((protocol) => existsSync(sampleOf(protocol)));
const recordings = await Promise.all(
  sampled.map(async (protocol) => new Recording(await readWhole(await openCapture(sampleOf(protocol)), protocol, {}))),
);
const answered = recordings.filter((each) => each.sentBy('tx').some((n) => each.answers(n).length > 0));

test.each(answered.map((recording) => [recording.protocol.id, recording]))(
  'the %s sample, replayed to a device that answers from it, gets its own replies',
  async (id, recording) => {
    const chosen = { protocol: answeringFrom(recording, () => {}) };
    const onRead = ({ dir, bytes }) => dir === 'rx' && sender.receive(bytes);
    const connection = new Connection({ mode: 'port', ports: [`sim://${id}`] }, { chosen, onRead });
    const sender = new Sender(recording.protocol, {}, connection, { onError: (error) => expect.fail(error.message) });
    onTestFinished(() => (sender.abandon(), connection.close()));
    await connection.open();

    const replay = new Replay(sender, recording, { dir: 'tx', speed: 0, wait: true, timeoutMs: 3000 });
    const findings = [];
    const compared = (found) => found.verdict !== 'same' && findings.push(found);
    await replay.run(sender.begin('A replay'), await replay.hazards(), { compared });
    expect(findings).toEqual([]);
    expect(replay.progress.counts.same).toBeGreaterThan(0);
  },
);
