import { type KeyboardEvent, type PointerEvent, useEffect, useMemo, useRef } from 'react';
import { toHex } from '../../protocols/kit/bytes.ts';
import { fieldMenu, menuItems } from '../capture/extensions.ts';
import { selectedBytes, useCapture, useCaptureStore } from '../capture/store.ts';
import { useContextMenu } from '../controls/Menu.tsx';
import { revealLine, useVirtualLines } from '../controls/virtual.ts';
import { linesAt } from '../tree/lines.ts';

const LINE_HEIGHT = 20;
/** What 16 bytes a line need, in pixels. A narrower pane has 8. */
const WIDE = 520;

const character = (byte: number) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');

/** Hex and text of the selected row. A click selects the byte's field; a drag or Shift picks bytes. */
export function HexView({ bytes }: { bytes: Uint8Array }) {
  const store = useCaptureStore();
  const lines = useCapture((capture) => capture.lines);
  const field = useCapture((capture) => capture.field);
  const picked = useCapture((capture) => capture.picked);
  const { ref, first, end, width } = useVirtualLines(LINE_HEIGHT);
  const { open, menu } = useContextMenu(() => menuItems(fieldMenu, store));
  /** Where a drag or a Shift selection began, and where it is now. */
  const ends = useRef({ start: 0, at: 0 });

  const perLine = width >= WIDE ? 16 : 8;
  const lineCount = Math.ceil(bytes.length / perLine);
  const { from = 0, to = 0 } = selectedBytes({ lines, field, picked }) ?? {};
  const faulty = useMemo(() => lines.filter((line) => line.field.problem).map((line) => line.field), [lines]);

  useEffect(() => {
    if (ends.current.at < from || ends.current.at >= Math.max(to, from + 1)) ends.current = { start: from, at: from };
    revealLine(ref.current!, Math.floor(ends.current.at / perLine), LINE_HEIGHT);
  }, [ref, from, to, perLine]);

  /** Choosing a byte again steps through the bit fields that share it. */
  function choose(byte: number, step = true) {
    const holders = linesAt(lines, byte);
    const next = step ? holders.findIndex(({ key }) => key === field) + 1 : 0;
    const key: string | undefined = holders[next % holders.length]?.key;
    ends.current = { start: byte, at: byte };
    store.getState().selectField(key, key ? undefined : { from: byte, to: byte + 1 });
  }

  function extend(byte: number) {
    const { start } = ends.current;
    ends.current.at = byte;
    store.getState().selectField(undefined, { from: Math.min(start, byte), to: Math.max(start, byte) + 1 });
  }

  function onPointer(event: PointerEvent) {
    const byte = Number(event.target instanceof HTMLElement ? event.target.dataset.byte : NaN);
    if (Number.isNaN(byte)) return;
    if (event.type === 'pointermove') {
      if (event.buttons === 1 && byte !== ends.current.at) extend(byte);
    } else if (event.shiftKey) extend(byte);
    else if (event.button === 0 || byte < from || byte >= to) choose(byte);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { at } = ends.current;
    // Without Shift, left and right go by whole fields.
    const [before, after] = event.shiftKey ? [at - 1, at + 1] : [from - 1, to];
    const target = {
      ArrowLeft: before,
      ArrowRight: after,
      ArrowUp: at - perLine,
      ArrowDown: at + perLine,
      Home: 0,
      End: bytes.length,
      Enter: at,
    }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const byte = Math.max(0, Math.min(target, bytes.length - 1));
    if (event.shiftKey) extend(byte);
    else choose(byte, event.key === 'Enter');
  }

  const cells = (start: number, show: (byte: number) => string) =>
    Array.from(bytes.subarray(start, start + perLine), (byte, i) => {
      const index = start + i;
      const Cell = index >= from && index < to ? 'mark' : 'span';
      const wrong = faulty.some(({ at, size }) => index >= at && index < at + size);
      return (
        <Cell key={i} data-byte={index} className={wrong ? 'faulty' : undefined}>
          {show(byte)}
        </Cell>
      );
    });
  const starts = Array.from({ length: Math.max(0, Math.min(end, lineCount) - first) }, (_, i) => (first + i) * perLine);
  const digits = Math.max(4, bytes.length.toString(16).length);

  return (
    <>
      <div
        ref={ref}
        role="group"
        className={`hex scroll mono per-${perLine}`}
        aria-label="Hex"
        tabIndex={0}
        data-region
        onPointerDown={onPointer}
        onPointerMove={onPointer}
        onKeyDown={onKeyDown}
        onContextMenu={open}
      >
        <div style={{ height: lineCount * LINE_HEIGHT, paddingTop: first * LINE_HEIGHT }}>
          {starts.map((start) => (
            <div key={start} className="hex-line">
              <span className="muted">{start.toString(16).toUpperCase().padStart(digits, '0')}</span>
              <span className="pairs">{cells(start, (byte) => toHex([byte]))}</span>
              <span className="characters" aria-hidden>
                {cells(start, character)}
              </span>
            </div>
          ))}
        </div>
      </div>
      {menu}
    </>
  );
}
