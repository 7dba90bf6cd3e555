import { ChevronDown } from 'lucide-react';
import { useId } from 'react';
import type { PortSettings } from '../../app/ports/settings.ts';
import { useCapture } from '../capture/store.ts';
import { TextInput } from '../controls/inputs.tsx';
import { MenuButton } from '../controls/Menu.tsx';
import { usePorts } from '../source/known.ts';
import { SettingsButton } from '../source/SettingsButton.tsx';
import { settingsLabel } from '../source/SettingsFields.tsx';

export interface Target {
  port: string;
  settings?: PortSettings;
}

interface PortChoiceProps {
  label: string;
  target: Target;
  /** Ports to offer beside those that are plugged in, each with what it is. */
  offered: [port: string, note: string][];
  /** A tab has it open, with its own settings. */
  isOpen?: boolean;
  onChange(target: Target): void;
}

/** Rows of a `.form`: one port and its settings. */
export function PortChoice({ label, target, offered, isOpen, onChange }: PortChoiceProps) {
  const id = useId();
  const link = useCapture(({ protocol }) => protocol.link);
  const found = usePorts()?.ports ?? [];
  const choices = new Map([...found.map(({ port, description }) => [port, description] as const), ...offered]);
  const source = { mode: 'port' as const, ports: [target.port], settings: target.settings };
  const setPort = (port: string) => onChange({ ...target, port });
  return (
    <>
      <label htmlFor={id}>{label}</label>
      <div className="joined">
        <TextInput id={id} className="mono" placeholder="/dev/ttyUSB0, COM3" value={target.port} onChange={setPort} />
        <MenuButton
          className="icon-only"
          icon={ChevronDown}
          aria-label="Choose a port"
          items={[...choices].map(([port, note]) => ({ label: `${port}  (${note})`, run: () => setPort(port) }))}
        />
      </div>
      {!isOpen && target.port !== '' && settingsLabel(source, link) && (
        <>
          <span>Settings</span>
          <SettingsButton source={source} link={link} onApply={({ settings }) => onChange({ ...target, settings })} />
        </>
      )}
    </>
  );
}
