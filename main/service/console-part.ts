import type { consoleApi, ReplayRequest, ReplayState } from '../../app/api/console.ts';
import type { Handlers } from '../../app/api/method.ts';
import { answeringFrom } from '../../app/console/recorded-device.ts';
import { Recording } from '../../app/console/recording.ts';
import type { Source } from '../../app/ports/source.ts';
import { messageOf, type Options, type Protocol, UserError } from '../../protocols/kit/index.ts';
import { activities, Job, stopAll, StoppedError, watchActivities } from '../console/automatic.ts';
import { Replay } from '../console/replay.ts';
import { demandConfirmed, heldBack, Sender } from '../console/sender.ts';
import { Connection } from '../live/connection.ts';
import { type CaptureTab, captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import { LiveTab, suspectsOf } from './live-tab.ts';

const MOST_FINDINGS = 200;

interface Run {
  job: Job;
  replay: Replay;
  state: Pick<ReplayState, 'status' | 'failure' | 'target' | 'findings'>;
}

/** A bridge from a real port to a simulated device, so that both sides show as rows. */
class DeviceTab extends LiveTab {
  override get title(): string {
    return `Device on ${super.title.split(' + ')[0]}`;
  }

  /** Other options for the same protocol must not swap a recording's answers for the simulator's. */
  override setProtocol(protocol: Protocol, options?: Options): void {
    super.setProtocol(protocol.id === this.capture.protocol.id ? this.capture.protocol : protocol, options);
  }
}

function recordingOf(tab: CaptureTab): Recording {
  if (tab.state().progress) throw new UserError(`${tab.title} is still being read. Try again when that is done.`);
  return new Recording(tab.capture);
}

function chosenRows({ capture: { list } }: CaptureTab, rows: ReplayRequest['rows']): number[] | undefined {
  if (rows === 'all') return undefined;
  return rows === 'listed' ? list.slice() : list.slice(...list.placesOf(rows));
}

export function consolePart(context: Context): Handlers<typeof consoleApi> {
  const { tabs } = context;
  const runs = new WeakMap<CaptureTab, Run>();
  const runOf = (id: string) => runs.get(captureTab(context, id));
  const running = () => tabs.all().filter((tab): tab is LiveTab => tab instanceof LiveTab && tab.live);

  const playsDevice = ({ source: { mode, ports } }: LiveTab) =>
    mode === 'bridge' && ports[1].startsWith('sim:') && !ports[0].startsWith('sim:');
  context.onClose(
    watchActivities(() =>
      running()
        .filter(playsDevice)
        .map((tab) => ({ label: `Playing the device on ${tab.source.ports[0]}`, stop: () => void tab.stop() })),
    ),
  );

  const idOf = (tab: LiveTab) => tabs.list()[tabs.all().indexOf(tab)].id;

  async function added(tab: LiveTab): Promise<LiveTab> {
    await tab.start().catch((error) => tab.close().then(() => Promise.reject(error)));
    tabs.add(tab);
    return tab;
  }

  async function startReplay(request: ReplayRequest, preparing: Job): Promise<void> {
    const { port, settings, how, confirmed } = request;
    const tab = captureTab(context, request.tab);
    const { protocol, options } = tab.capture;
    const [recording, numbers] = [recordingOf(tab), chosenRows(tab, request.rows)];
    const source: Source = { mode: 'port', ports: [port], settings };
    const suspects = [protocol, ...tab.suspects, ...(await suspectsOf(source))];
    const holders = running().filter((each) => each.source.ports.at(-1) === port);
    const holder = holders.find((each) => each === tab) ?? holders[0];

    // Opening a port may reset a board, so a new one is judged while it is still shut.
    const judge =
      holder?.sending() ??
      new Sender(protocol, options, new Connection(source, { link: protocol.link, onRead() {} }), { onError() {} });
    judge.suspect(suspects);
    try {
      demandConfirmed(await new Replay(judge, recording, how, numbers).hazards(preparing), confirmed);
    } finally {
      if (!holder) judge.abandon();
    }
    const target = holder ?? (await added(new LiveTab(context, source, protocol, options)));
    preparing.signal.throwIfAborted();

    runs.get(tab)?.job.stop();
    const sender = target.sending();
    sender.suspect(suspects);
    const replay = new Replay(sender, recording, how, numbers);
    const job = sender.begin(`Replaying ${tab.title} to ${port}`);
    const state: Run['state'] = { status: 'running', target: idOf(target), findings: [] };
    const { findings } = state;
    runs.set(tab, { job, replay, state });
    void replay
      .run(job, confirmed, {
        compared: (found) => found.verdict !== 'same' && findings.length < MOST_FINDINGS && findings.push(found),
      })
      .then(
        () => (state.status = 'done'),
        (error) => {
          state.status = error instanceof StoppedError ? 'stopped' : 'failed';
          if (state.status === 'failed') state.failure = messageOf(error);
        },
      )
      .finally(job.stop);
  }

  return {
    activities: () => activities().map(({ label }) => label),
    stopAll,

    openPorts: () => running().flatMap(({ sender, source }) => (sender ? source.ports.slice(-1) : [])),
    replay(request) {
      const preparing = new Job('Preparing a replay');
      return heldBack(() => startReplay(request, preparing)).finally(preparing.stop);
    },
    replayState({ tab }) {
      const run = runOf(tab);
      return run && { ...run.replay.progress, ...run.state };
    },
    stepReplay: ({ tab }) => runOf(tab)?.replay.step(),
    stopReplay: ({ tab }) => runOf(tab)?.job.stop(),

    async playDevice({ tab: id, port, settings, from }) {
      const tab = captureTab(context, id);
      const { protocol, options } = tab.capture;
      if (port.startsWith('sim:')) throw new UserError(`${port} is a simulated device already. Give a real port.`);
      const played = from === 'recording' ? answeringFrom(recordingOf(tab), (text) => device.warn(text)) : protocol;
      const source: Source = { mode: 'bridge', ports: [port, `sim://${protocol.id}`], settings };
      const device: LiveTab = new DeviceTab(context, source, played, options);
      return idOf(await added(device));
    },
  };
}
