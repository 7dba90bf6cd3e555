import { expect, test } from 'vitest';
import { pack, unpack } from './wire.ts';

test('typed arrays cross as themselves, and a view brings only its own bytes', () => {
  const pooled = Buffer.alloc(65536, 7).subarray(100, 103);
  const packed = pack({ type: 'result', id: 1, value: { text: 'µ', pooled, points: [Float64Array.of(0.5, -2)] } });
  expect(packed.length).toBeLessThan(300);
  expect(unpack(Buffer.from(packed)).value).toStrictEqual({
    text: 'µ',
    pooled: Uint8Array.of(7, 7, 7),
    points: [Float64Array.of(0.5, -2)],
  });
});
