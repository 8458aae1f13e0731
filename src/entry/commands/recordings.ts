import { openRecording, type Recording, readRecording } from '../../lib/recording/open.js';
import type { Io } from './io.js';

export const RECORDING_ARGUMENT = 'a folder or a .jsonl file, or - for standard input';

export function openRecordingArgument(path: string, io: Io): Promise<Recording> {
  return path === '-' ? readRecording(io.stdin) : openRecording(path);
}
