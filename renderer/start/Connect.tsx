import { Cable, Keyboard, Play, Usb } from 'lucide-react';
import { type FormEvent, useId, useState } from 'react';
import { AUTO } from '../../app/detect/auto.ts';
import type { ProtocolEntry } from '../../app/api/protocols.ts';
import type { PortInfo } from '../../app/ports/found.ts';
import type { Source } from '../../app/ports/source.ts';
import { messageOf } from '../../protocols/kit/errors.ts';
import { Banner } from '../controls/Banner.tsx';
import { Button } from '../controls/Button.tsx';
import { api } from '../host/connection.ts';
import { showTab } from '../shell/tabs.ts';
import { usePorts } from '../source/known.ts';
import { PortFields } from '../source/PortFields.tsx';
import { type Dissection, ProtocolPicker } from '../source/ProtocolPicker.tsx';
import { SettingsButton } from '../source/SettingsButton.tsx';
import { ScanButton } from './Scan.tsx';

const KINDS = {
  serial: { name: 'Serial', Icon: Cable },
  hid: { name: 'HID', Icon: Keyboard },
  usb: { name: 'USB', Icon: Usb },
};
const LAST_SETUP = 'last-setup-1';

type Setup = Partial<Dissection> & { source: Source };

const lastSetup = (): Setup =>
  JSON.parse(localStorage.getItem(LAST_SETUP) ?? 'null') ?? { source: { mode: 'port', ports: [''] } };

/** The devices that are plugged in, and the form that starts a capture on one. */
export function Connect({ protocols }: { protocols: ProtocolEntry[] }) {
  const id = useId();
  const list = usePorts();
  const [setup, setSetup] = useState(lastSetup);
  const [failure, setFailure] = useState<string>();
  const [opening, setOpening] = useState(false);
  const { source } = setup;
  const protocol = protocols.find((entry) => entry.id === setup.protocol) ?? protocols.at(0);
  const auto = !protocol || protocol.id !== setup.protocol;
  const options = auto ? undefined : setup.options;

  function change(part: Partial<Setup>) {
    setSetup({ ...setup, ...part });
    setFailure(undefined);
  }

  function pick({ port, protocol: spoken }: PortInfo) {
    const empty = source.ports.indexOf('');
    const ports = source.ports.includes(port) ? source.ports : source.ports.with(empty, port);
    change({ source: { ...source, ports }, ...(spoken && { protocol: spoken, options: undefined }) });
  }

  async function start(event: FormEvent) {
    event.preventDefault();
    if (!protocol || opening) return;
    setOpening(true);
    try {
      showTab(await api.capture.create({ source, protocol: auto ? AUTO : protocol.id, options }));
      localStorage.setItem(LAST_SETUP, JSON.stringify(setup));
    } catch (error) {
      setFailure(messageOf(error));
    } finally {
      setOpening(false);
    }
  }

  return (
    <section aria-label="Capture from a port">
      <h2 className="heading">Capture from a port</h2>
      <div className="card">
        <div className="found" role="group" aria-label="Ports found">
          {list?.ports.map((port) => {
            const { Icon } = KINDS[port.kind];
            const spoken = protocols.find((entry) => entry.id === port.protocol);
            return (
              <button
                key={port.port}
                type="button"
                className="entry"
                aria-pressed={source.ports.includes(port.port)}
                onClick={() => pick(port)}
              >
                <Icon />
                <span className="mono">{port.port}</span>
                <span className="ellipsis muted">{port.description}</span>
                {spoken && <span className="tag">{spoken.name}</span>}
              </button>
            );
          })}
          {!list?.ports.length && (
            <p className="muted">
              {list ? 'No device found. Plug one in, or type a port below.' : 'Looking for devices…'}
            </p>
          )}
          {list?.unavailable.map(({ kind, reason }) => (
            <p key={kind} className="hint">
              {KINDS[kind].name} devices cannot be listed. {reason}
            </p>
          ))}
          <ScanButton />
        </div>
        <form className="form" onSubmit={start}>
          <PortFields
            source={source}
            protocol={protocol}
            found={list?.ports ?? []}
            onChange={(changed) => change({ source: changed })}
          />
          <label htmlFor={id}>Protocol</label>
          <div className="together">
            <ProtocolPicker
              id={id}
              protocols={protocols}
              protocol={protocol?.id ?? ''}
              options={options}
              auto={auto ? 'looking' : undefined}
              onChange={(chosen) => change({ options: undefined, ...chosen })}
            />
            <SettingsButton source={source} link={protocol?.link} onApply={(changed) => change({ source: changed })} />
          </div>
          <Button type="submit" look="primary" className="start-capture" icon={Play}>
            {opening ? 'Opening…' : 'Start capture'}
          </Button>
        </form>
        {failure && <Banner kind="error" text={failure} />}
      </div>
    </section>
  );
}
