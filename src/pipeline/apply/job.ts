import type { GitHub } from '../../lib/github/port.js';
import type { Run } from '../../lib/run-context/run.js';
import type { SanitizeOptions } from '../../lib/sanitize/index.js';
import type { Repo } from '../../lib/util/repo.js';
import type { ApplyContext, Outcome, Peer, Target } from '../../outputs/context.js';
import type { Receipt } from '../../outputs/receipt.js';
import type { Gate } from '../gate/gate.js';
import type { Admitted } from '../gate/recording-validator.js';
import type { CreatedRef } from './created-refs.js';
import type { RetryContext } from './lost-replies.js';
import type { MentionResolver } from './mentions.js';
import type { Screened } from './screening.js';
import type { StateBeforeRun } from './state-before-run.js';

/** Where an item goes, and whether only in a preview. */
export interface ItemDestination {
  readonly repo: Repo;
  readonly target?: Target;
  readonly staged: boolean;
}

/** What the items of one apply share. */
export interface ApplyJob extends RetryContext {
  readonly run: Run;
  readonly gate: Gate;
  readonly recordedTypes: readonly string[];
  /** Absent in a preview with no token or no repository. */
  readonly github?: GitHub;
  /** The client for the empty commit that starts CI, if there is a token for that. */
  readonly ciGitHub?: GitHub;
  /** Absent where the policy needs no look-up to decide on mentions. */
  readonly mentions?: MentionResolver;
  /** The outcomes of the steps that several items share. */
  readonly shared: Map<string, Promise<Outcome>>;
  readonly screened: Screened;
  readonly stateBeforeRun: StateBeforeRun;
  /** The sanitizer's options for a repository, with the collaborators that have been looked up. */
  textRules(repo: Repo): SanitizeOptions;
  conflicts(item: Admitted, target: Target | undefined): ApplyContext['conflicts'];
  failedPush(target: Target): Receipt | undefined;
  peers(types: readonly string[], of: ItemDestination): Promise<Peer[]>;
  receiptsFor(target: Target): Receipt[];
}

/** What the temporary ids that an item uses stand for. One that is only previewed has the number 0. */
export type Dependencies = ReadonlyMap<string, CreatedRef>;
