import fc from 'fast-check';
import t from 'tap';
import { encodeFrame, FrameReader } from '../../../router-image/control/frames.js';

t.test('frames come out whole however the stream is cut', async (t) => {
  const frames = fc.array(fc.tuple(fc.string({ unit: 'grapheme' }), fc.uint8Array({ maxLength: 40 })), {
    maxLength: 6,
  });
  const property = fc.property(frames, fc.integer({ min: 1, max: 70 }), (sent, size) => {
    const stream = Buffer.concat(sent.map(([text, body]) => encodeFrame({ text }, body)));
    const got = [];
    const reader = new FrameReader(({ text }, body) => got.push([text, [...body]]));
    for (let at = 0; at < stream.length; at += size) reader.push(stream.subarray(at, at + size));
    return JSON.stringify(got) === JSON.stringify(sent.map(([text, body]) => [text, [...body]]));
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1 }));
});
