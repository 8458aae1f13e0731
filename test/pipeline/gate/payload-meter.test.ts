import { expect, test, vi } from 'vitest';
import { Refusal } from '../../../src/lib/util/errors.js';
import { PayloadMeter } from '../../../src/pipeline/gate/payload-meter.js';

const LARGE = new Uint8Array(100 * 1024 * 1024);
const payloads = { read: () => LARGE, write: () => 'a' };

test.each([
  ['a payload', (tracked) => tracked.read('a')],
  ['a captured file', (tracked) => tracked.write(LARGE)],
])('items that repeat %s are refused past the limit, and other types are not', (_name, use) => {
  const meter = new PayloadMeter();
  for (let item = 0; item < 4; item++) use(meter.track('upload-asset', payloads));
  expect(() => meter.track('upload-asset', payloads)).toThrow('limit of 256 MiB');
  expect(meter.track('create-pull-request', payloads).read('b').length).toBe(LARGE.length);
});

test('different files, and several reads by one item, do not count', () => {
  const meter = new PayloadMeter();
  for (let item = 0; item < 10; item++) {
    const tracked = meter.track('upload-asset', payloads);
    for (let read = 0; read < 5; read++) tracked.read(`file ${item}`);
  }
  expect(() => meter.track('upload-asset', payloads)).not.toThrow();
});

test('a refused payload is read once, until it is written again', () => {
  const meter = new PayloadMeter();
  const read = vi.fn(payloads.read).mockImplementationOnce(() => {
    throw new Refusal('It has been altered.');
  });
  const track = () => meter.track('upload-asset', { ...payloads, read });
  for (let item = 0; item < 3; item++) expect(() => track().read('a')).toThrow('altered');
  expect(read).toHaveBeenCalledOnce();
  track().write(LARGE);
  expect(track().read('a').length).toBe(LARGE.length);
});
