import './inspector.css';
import { Check } from 'lucide-react';
import { useMemo } from 'react';
import { checksumsOf, type Reading, valuesOf } from '../../app/checksum/inspect.ts';
import { fromHex } from '../../protocols/kit/bytes.ts';
import { useCapture } from '../capture/store.ts';

/** The bytes picked in the hex view, as numbers, text and checksums. A field's own value is in the tree. */
export function Inspector() {
  const hex = useCapture(({ row }) => row?.hex);
  const picked = useCapture((capture) => capture.picked);
  const frame = useMemo(() => fromHex(hex ?? ''), [hex]);
  if (!picked) return null;
  const checksums = picked.to - picked.from > 1 ? checksumsOf(frame, picked.from, picked.to) : [];
  return (
    <div className="inspector" role="group" aria-label="Selected bytes" tabIndex={0}>
      <Readings readings={checksums.filter(({ follows }) => follows)} />
      <Readings readings={valuesOf(frame.subarray(picked.from, picked.to))} />
      <Readings readings={checksums.filter(({ follows }) => !follows)} />
    </div>
  );
}

function Readings({ readings }: { readings: Reading[] }) {
  if (readings.length === 0) return null;
  return (
    <dl>
      {readings.map(({ label, text, follows }) => (
        <div key={label} className={follows ? 'follows' : text.length + label.length > 19 ? 'long' : undefined}>
          <dt>{label}</dt>
          <dd className="mono ellipsis" title={text}>
            {text}
          </dd>
          {follows && (
            <dd>
              <Check /> comes next
            </dd>
          )}
        </div>
      ))}
    </dl>
  );
}
