import { appendFileSync, writeFileSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';

export type Stream = 'stdout' | 'stderr';

const KEPT_LINES = 20;
/** Longer output with no line break, such as a progress bar's, is passed on in pieces. */
const MAX_LINE = 16 * 1024 * 1024;

/** Writes an agent's two streams into one file, in whole lines, so that one cannot break an event of the other. */
export class Transcript {
  readonly lastLines: string[] = [];
  private readonly streams = {
    stdout: { decoder: new StringDecoder(), rest: '' },
    stderr: { decoder: new StringDecoder(), rest: '' },
  };

  constructor(
    readonly file: string,
    private readonly onLine: (line: string, stream: Stream) => void,
  ) {
    writeFileSync(file, '', { mode: 0o600 });
  }

  add(chunk: Buffer, name: Stream): void {
    const stream = this.streams[name];
    const [first, ...others] = stream.decoder.write(chunk).split('\n');
    const lines = [stream.rest + first, ...others];
    stream.rest = (lines.at(-1) ?? '').length > MAX_LINE ? '' : (lines.pop() ?? '');
    this.write(lines, name);
  }

  end(): void {
    for (const name of ['stdout', 'stderr'] as const) {
      if (this.streams[name].rest) this.add(Buffer.from('\n'), name);
    }
  }

  private write(lines: readonly string[], stream: Stream): void {
    if (lines.length > 0) appendFileSync(this.file, `${lines.join('\n')}\n`);
    for (const line of lines) {
      if (line.trim() && this.lastLines.push(line) > KEPT_LINES) this.lastLines.shift();
      this.onLine(line, stream);
    }
  }
}
