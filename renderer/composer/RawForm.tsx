import { useId } from 'react';
import type { Faults } from '../../app/console/faults.ts';
import { LINE_ENDINGS, type Raw } from '../../app/console/raw.ts';
import { CHECKSUMS } from '../../protocols/kit/checksums/catalogue.ts';
import { nameKey } from '../../protocols/kit/errors.ts';
import { Select } from '../controls/inputs.tsx';
import { SendBar, usePreview } from './SendBar.tsx';

type RawDraft = Raw & { faults?: Faults };

const NONE = { value: '', label: 'None' };
const NOTATIONS = [
  { value: 'hex', label: 'Hex' },
  { value: 'text', label: 'Text' },
];
const ORDERS = [
  { value: '', label: 'As is usual for it' },
  { value: ':le', label: 'Low byte first' },
  { value: ':be', label: 'High byte first' },
];

const among = (names: string[], typed: string[]) =>
  names.find((name) => typed.some((each) => nameKey(each.split(':')[0]) === nameKey(name))) ?? '';

export function RawForm({ raw, onChange }: { raw: RawDraft; onChange(raw: RawDraft): void }) {
  const id = useId();
  const { append = [], faults } = raw;
  const [notation, typed] = 'hex' in raw ? ['hex', raw.hex] : ['text', raw.text];
  const write = (as: string, text: string) =>
    onChange({ append, faults, ...(as === 'hex' ? { hex: text } : { text }) });

  const [endings, checksums] = [[...LINE_ENDINGS.keys()], CHECKSUMS.map(({ name }) => name)];
  const added = {
    checksum: among(checksums, append),
    order: /:[lb]e/.exec(append.join().toLowerCase())?.[0] ?? '',
    ending: among(endings, append),
  };
  const choice = (key: keyof typeof added, label: string, choices: (string | typeof NONE)[]) => (
    <div className="field">
      <label className="field-label" htmlFor={id + key}>
        {label}
      </label>
      <Select
        id={id + key}
        value={added[key]}
        choices={choices}
        onChange={(value) => {
          const { checksum, order, ending }: typeof added = { ...added, [key]: value };
          onChange({ ...raw, append: [checksum && checksum + order, ending].filter(Boolean) });
        }}
      />
    </div>
  );

  const previewed = usePreview(raw);
  const blank = typed === '' && append.length === 0;
  return (
    <>
      <div className="scroll composer-fields">
        <div className="field">
          <label className="field-label" htmlFor={id}>
            Written as
          </label>
          <Select id={id} value={notation} choices={NOTATIONS} onChange={(as) => write(as, typed)} />
        </div>
        <textarea
          className="input mono raw-input"
          aria-label="Bytes to send"
          data-region
          spellCheck={false}
          placeholder={notation === 'hex' ? '01 03 00 00 00 02' : 'AT+VERSION\\r\\n'}
          value={typed}
          onChange={(event) => write(notation, event.target.value)}
        />
        {notation === 'text' && <p className="hint">{'UTF-8, with the escapes \\r \\n \\t \\e \\0 \\\\ and \\xNN.'}</p>}
        {choice('checksum', 'Checksum', [NONE, ...checksums])}
        {CHECKSUMS.some(({ name, bits }) => name === added.checksum && bits > 8) &&
          choice('order', 'Byte order', ORDERS)}
        {choice('ending', 'Line ending', [NONE, ...endings])}
      </div>
      <SendBar
        send={raw}
        {...previewed}
        preview={blank ? undefined : previewed.preview}
        blank={blank}
        onFaults={(chosen) => onChange({ ...raw, faults: chosen })}
      />
    </>
  );
}
