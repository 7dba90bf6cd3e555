import './start.css';
import { Play } from 'lucide-react';
import type { ProtocolEntry } from '../../app/api/protocols.ts';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import icon from '../icon.svg';
import { showTab } from '../shell/tabs.ts';
import { useProtocols } from '../source/known.ts';
import { Connect } from './Connect.tsx';
import { Files, Recovered } from './Files.tsx';

export function StartScreen() {
  const protocols = useProtocols();
  return (
    <div className="start">
      <div className="start-title">
        <img src={icon} alt="" />
        <h1>Buslens</h1>
        <p className="muted">Sniff, dissect, compose and replay.</p>
      </div>
      <div className="start-column">
        <Recovered />
        <Connect protocols={protocols} />
        <Files />
      </div>
      <Simulators protocols={protocols.filter(({ simulated }) => simulated)} />
    </div>
  );
}

function Simulators({ protocols }: { protocols: ProtocolEntry[] }) {
  const start = async (id: string) =>
    showTab(await api.capture.create({ source: { mode: 'port', ports: [`sim://${id}`] }, protocol: id }));
  return (
    <section aria-label="Simulated devices">
      <h2 className="heading">No hardware at hand? Talk to a simulated device</h2>
      <div className="simulators">
        {protocols
          .toSorted((a, b) => a.name.localeCompare(b.name))
          .map(({ id, name, description }) => (
            <button key={id} type="button" className="entry" onClick={() => attempt(() => start(id))}>
              <Play />
              <span className="name">{name}</span>
              <span className="hint">{description}</span>
            </button>
          ))}
      </div>
    </section>
  );
}
