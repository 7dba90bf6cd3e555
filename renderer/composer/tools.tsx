// The small forms behind the buttons around Send.
import { BookmarkPlus } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import type { Faults } from '../../app/console/faults.ts';
import type { Sendable } from '../../app/console/sendable.ts';
import { nameKey } from '../../protocols/kit/errors.ts';
import { useCapture } from '../capture/store.ts';
import { Button, type ButtonProps } from '../controls/Button.tsx';
import { Checkbox, TextInput } from '../controls/inputs.tsx';
import { Popover, PopoverButton } from '../controls/Popover.tsx';
import { attempt, toast } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';
import type { Pace } from './sending.ts';

const DAY_MS = 86_400_000;

interface ToolProps extends Omit<ButtonProps, 'children' | 'onSubmit'> {
  label: string;
  /** The rows of its form. */
  rows(): ReactNode;
  onSubmit?(): unknown;
}

function Tool({ label, rows, onSubmit, ...button }: ToolProps) {
  return (
    <PopoverButton
      look="quiet"
      {...button}
      popup={(props) => (
        <Popover aria-label={label} {...props}>
          <form
            className="form composer-popover"
            onSubmit={(event) => {
              event.preventDefault();
              props.onClose();
              if (onSubmit) void attempt(onSubmit);
            }}
          >
            {rows()}
          </form>
        </Popover>
      )}
    >
      {label}
    </PopoverButton>
  );
}

function Row({ label, ...input }: Parameters<typeof TextInput>[0] & { label: string }) {
  const id = useId();
  return (
    <>
      <label htmlFor={id}>{label}</label>
      <TextInput id={id} {...input} />
    </>
  );
}

function Submit({ action }: { action: string }) {
  return (
    <div className="wide buttons">
      <Button type="submit" look="primary">
        {action}
      </Button>
    </div>
  );
}

export function RepeatButton({ disabled, onStart }: { disabled: boolean; onStart(pace: Pace): unknown }) {
  const [every, setEvery] = useState('1000');
  const [times, setTimes] = useState('');
  const rows = () => (
    <>
      <Row label="Every (ms)" type="number" required min={1} max={DAY_MS} value={every} onChange={setEvery} />
      <Row
        label="Times"
        type="number"
        min={1}
        max={1e12}
        placeholder="until stopped"
        value={times}
        onChange={setTimes}
      />
      <Submit action="Start repeating" />
    </>
  );
  const start = () => onStart({ everyMs: Number(every), times: times ? Number(times) : undefined });
  return <Tool label="Repeat…" look="plain" disabled={disabled} rows={rows} onSubmit={start} />;
}

/** It stands above the frame, which shows at once what each fault does. */
export function FaultFields({ faults, onChange }: { faults?: Faults; onChange(faults?: Faults): void }) {
  const [typed, setTyped] = useState({
    byte: String(faults?.flip?.[0]?.byte ?? ''),
    bit: String(faults?.flip?.[0]?.bit ?? 0),
    cut: String(faults?.cut ?? ''),
  });
  // The form has been reset, or filled from a row.
  const [seen, setSeen] = useState(faults);
  if (faults !== seen) {
    setSeen(faults);
    if (!faults && seen) setTyped({ ...typed, cut: '', byte: /^[0-7]$/.test(typed.bit) ? '' : typed.byte });
  }
  const field = (key: keyof typeof typed) => ({
    type: 'number',
    value: typed[key],
    onChange(value: string) {
      const now = { ...typed, [key]: value };
      setTyped(now);
      const [byte, cut] = [now.byte, now.cut].map((text) => (/^-?\d{1,9}$/.test(text) ? Number(text) : undefined));
      const flip = byte !== undefined && /^[0-7]$/.test(now.bit) ? [{ byte, bit: Number(now.bit) }] : undefined;
      onChange(flip || cut !== undefined ? { flip, cut } : undefined);
    },
  });
  return (
    <div className="form faults" role="group" aria-label="Faults">
      <Row label="Flip in byte" placeholder="0 is the first, -1 the last" {...field('byte')} />
      <Row label="Bit" min={0} max={7} {...field('bit')} />
      <Row label="Cut after" placeholder="Bytes kept; -1 drops the last" {...field('cut')} />
      <p className="wide hint">Override a length or checksum under Computed.</p>
    </div>
  );
}

export function DutiesButton() {
  const tab = useCapture((capture) => capture.tab);
  const duties = useCapture(({ protocol }) => protocol.duties);
  const isHost = useCapture(({ state }) => state.source?.mode === 'port');
  const [switched, setSwitched] = useState<Record<string, boolean>>({});
  const { value: off = [] } = useAnswer(() => api.composer.dutiesOff({ tab }));
  if (!isHost || duties.length === 0) return null;
  const isOn = (name: string) => switched[name] ?? !off.includes(name);
  const onCount = duties.filter(({ name }) => isOn(name)).length;

  function switchDuty(name: string, on: boolean) {
    setSwitched({ ...switched, [name]: on });
    void attempt(() => api.composer.switchDuty({ tab, name, on }));
  }
  const rows = () => (
    <>
      {duties.map(({ name, label }) => (
        <div key={name} className="wide">
          <Checkbox value={isOn(name)} onChange={(on) => switchDuty(name, on)}>
            {label}
          </Checkbox>
        </div>
      ))}
      <p className="wide hint">Buslens does these for you, from the first time that you send.</p>
    </>
  );
  return <Tool label={onCount < duties.length ? `Duties (${onCount}/${duties.length})` : 'Duties'} rows={rows} />;
}

export function SaveButton({ send, disabled }: { send: Sendable; disabled: boolean }) {
  const protocol = useCapture((capture) => capture.protocol.id);
  const [name, setName] = useState('');
  async function save() {
    await api.composer.save({ protocol, name, send });
    toast(`Saved "${name.trim()}"`);
    setName('');
  }
  const rows = () => <SaveRows protocol={protocol} name={name} onChange={setName} />;
  return <Tool label="Save…" icon={BookmarkPlus} disabled={disabled} rows={rows} onSubmit={save} />;
}

function SaveRows({ protocol, name, onChange }: { protocol: string; name: string; onChange(name: string): void }) {
  const { value: saved = [] } = useAnswer(() => api.composer.saved());
  const taken = saved.some((each) => each.protocol === protocol && nameKey(each.name) === nameKey(name));
  return (
    <>
      <Row label="Name" required pattern=".*\S.*" maxLength={200} value={name} onChange={onChange} />
      <Submit action={taken ? 'Replace' : 'Save'} />
    </>
  );
}
