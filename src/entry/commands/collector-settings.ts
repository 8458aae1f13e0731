import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { ITEMS_FILE } from '../../lib/recording/manifest.js';
import { recordingInEnvironment, runFrom } from '../../lib/run-context/environment.js';
import { workspaceAt } from '../../lib/run-context/workspace.js';
import { UsageError } from '../../lib/util/errors.js';
import type { CollectorSettings } from '../../pipeline/collector/recorder.js';
import type { Io } from './io.js';
import { type ConfigOption, type ContextOptions, environmentWithFlags, requiredPolicy, withConfig } from './options.js';

export interface CollectorOptions extends ConfigOption, ContextOptions {
  readonly dir?: string;
}

export function withRecordingDir(command: Command): Command {
  return withConfig(command).option(
    '--dir <folder>',
    'the folder for the recording (default: the folder of the file $SAFE_OUTPUTS)',
  );
}

export function collectorSettings(options: CollectorOptions, io: Io): CollectorSettings {
  const policy = requiredPolicy(options, io);
  const env = environmentWithFlags(options, io);
  const file = options.dir ? join(options.dir, ITEMS_FILE) : recordingInEnvironment(env);
  if (!file) throw new UsageError('There is no folder to record into. Pass --dir FOLDER.');
  // An agent's CLI may start its servers anywhere, so `setup` names the checkout.
  const workspace = workspaceAt(env.SAFE_OUTPUTS_WORKSPACE || io.cwd, env, dirname(file));
  return { policy, run: runFrom(env), file: resolve(file), workspace };
}
