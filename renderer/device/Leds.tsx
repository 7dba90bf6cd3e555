import { type KeyboardEvent, type PointerEvent, useEffect, useRef, useState } from 'react';
import type { Colour } from '../../protocols/kit/view.ts';
import { asLit, colourName, cssColour, litText } from './colours.ts';

/** In CSS pixels. A small panel is not blown up beyond this. */
const LARGEST_CELL = 26;
const CANVAS_SIZE = 1600;
/** Glow is slow to draw, and lost on small dots. */
const MOST_GLOWING = 1024;

/** A strip is wrapped at a round number, so that its pixels can be counted. */
export const stripColumns = (count: number): number =>
  count <= 24 ? Math.max(1, count) : count <= 300 ? 20 : count <= 1500 ? 50 : 100;

/** Lit LEDs are large and dark ones small, so that the picture needs no colour. */
function paint(canvas: HTMLCanvasElement, colours: Colour[], columns: number): void {
  const rows = Math.ceil(colours.length / columns);
  const cell = Math.max(1, Math.min(2 * LARGEST_CELL, Math.floor(CANVAS_SIZE / Math.max(columns, rows))));
  [canvas.width, canvas.height] = [columns * cell, rows * cell];
  const pen = canvas.getContext('2d')!;
  for (const [i, colour] of colours.entries()) {
    pen.fillStyle = pen.shadowColor = colour === 0 ? '#30343b' : asLit(colour);
    pen.shadowBlur = colour !== 0 && colours.length <= MOST_GLOWING ? cell / 4 : 0;
    pen.beginPath();
    const [x, y] = [(i % columns) + 0.5, Math.floor(i / columns) + 0.5];
    pen.arc(x * cell, y * cell, cell * (colour === 0 ? 0.22 : 0.4), 0, 2 * Math.PI);
    pen.fill();
  }
}

interface LedsProps {
  label: string;
  colours: Colour[];
  columns: number;
  /** What the LED at an index is called. */
  nameOf(index: number): string;
}

/** A strip or a matrix. The pointer or the arrow keys read out one LED. */
export function Leds({ label, colours, columns, nameOf }: LedsProps) {
  const ref = useRef<HTMLCanvasElement>(null);
  const [pointed, setPointed] = useState<number>();
  const rows = Math.ceil(colours.length / columns);
  useEffect(() => void (ref.current && paint(ref.current, colours, columns)), [colours, columns]);
  if (colours.length === 0) return <p className="muted">No pixels.</p>;

  function onPointerMove({ clientX, clientY }: PointerEvent) {
    const { left, top, width, height } = ref.current!.getBoundingClientRect();
    const [x, y] = [((clientX - left) / width) * columns, ((clientY - top) / height) * rows];
    setPointed(Math.floor(y) * columns + Math.floor(x));
  }
  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (!step) return;
    event.preventDefault();
    setPointed(pointed === undefined ? 0 : pointed + step in colours ? pointed + step : pointed);
  }

  const at = pointed !== undefined && pointed in colours ? pointed : undefined;
  const summary = litText(colours);
  return (
    <>
      <div className="leds" style={{ maxWidth: columns * LARGEST_CELL }}>
        <div>
          <canvas
            ref={ref}
            role="img"
            aria-label={`${label}. ${summary}`}
            tabIndex={0}
            onPointerMove={onPointerMove}
            onPointerLeave={() => setPointed(undefined)}
            onBlur={() => setPointed(undefined)}
            onKeyDown={onKeyDown}
          />
          {at !== undefined && (
            <i
              style={{
                width: `${100 / columns}%`,
                height: `${100 / rows}%`,
                translate: `${100 * (at % columns)}% ${100 * Math.floor(at / columns)}%`,
              }}
            />
          )}
        </div>
      </div>
      <p className="leds-caption muted" aria-live={at === undefined ? 'off' : 'polite'}>
        {at === undefined ? summary : `${nameOf(at)}: ${colourName(colours[at])}, ${cssColour(colours[at])}`}
      </p>
    </>
  );
}
