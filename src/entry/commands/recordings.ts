import { openRecording, type Recording, readRecording } from '../../lib/recording/open.js';
import type { Io } from './io.js';

export const RECORDING_ARGUMENT = 'the folder or .jsonl file of a recording, or - for standard input';

export function openRecordingArgument(path: string, io: Io): Promise<Recording> {
  return path === '-' ? readRecording(io.stdin) : openRecording(path);
}
