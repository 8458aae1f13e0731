import type { TextKind } from '../../lib/fields/field.js';
import type { Run } from '../../lib/run-context/run.js';
import {
  type Sanitized,
  type SanitizeOptions,
  sanitize,
  sanitizeBranch,
  sanitizeCommitMessage,
  sanitizeLabel,
  sanitizePlain,
  sanitizeTitle,
} from '../../lib/sanitize/index.js';
import { isObject, parseJson } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { expandDomains, isExactHost } from '../../policy/domains.js';
import { mentionedTeams, type Settings } from '../../policy/settings.js';

export interface TextContext {
  readonly run?: Run;
  /** Where the text will be posted. */
  readonly repo?: Repo;
  readonly secrets?: readonly string[];
  /**
   * Whether a login is a collaborator, which needs an API request. `later` leaves such mentions for apply to decide.
   * By default, nobody is a collaborator.
   */
  readonly isCollaborator?: 'later' | ((login: string) => boolean);
}

/** Whether the policy lets collaborators be mentioned, or the members of some teams, who count as such. */
export function mentionsCollaborators(settings: Settings): boolean {
  const { mentions } = settings;
  const allowsAll = typeof mentions === 'object' && mentions.enabled && mentions['allow-team-members'];
  return allowsAll || mentionedTeams(settings).length > 0;
}

function mentionRules(settings: Settings, { run, isCollaborator }: TextContext): SanitizeOptions {
  const { mentions } = settings;
  if (mentions === true) return { allowMention: () => true };
  if (typeof mentions !== 'object' || !mentions.enabled) return {};
  const allowed = [...(mentions.allowed ?? []), ...(mentions['allow-context'] ? (run?.event?.people ?? []) : [])];
  const names = allowed.map((name) => name.replace(/^@|\[bot\]$/g, ''));
  const collaboratorCheck = mentionsCollaborators(settings) ? isCollaborator : undefined;
  return {
    allowMention: (name) =>
      includesName(names, name) ||
      (!name.includes('/') && (collaboratorCheck === 'later' || (collaboratorCheck?.(name) ?? false))),
    // Until collaborators are known, other names must not count towards the limit.
    maxMentions: collaboratorCheck === 'later' ? Number.POSITIVE_INFINITY : mentions.max,
  };
}

/** The sanitizer's options for a policy. */
export function textRules(settings: Settings, context: TextContext): SanitizeOptions {
  const server = context.run && new URL(context.run.serverUrl).hostname;
  return {
    allowedDomains: [...expandDomains(settings['allowed-domains'] ?? []), ...(server ? [server] : [])],
    httpHosts: settings['allowed-domains']?.filter(isExactHost),
    server,
    blockedLinks: settings.urls === 'allowed-only' ? 'redact-everywhere' : settings['blocked-links'],
    allowedReferences: settings['allowed-github-references'],
    repository: context.repo && fullName(context.repo),
    maxClosingKeywords: settings['max-closing-keywords'] ?? settings['max-bot-mentions'],
    secrets: context.secrets,
    ...mentionRules(settings, context),
  };
}

/** A custom job often takes JSON in a string. Cleaning each string in it keeps it valid JSON. */
function sanitizeData(text: string, options: SanitizeOptions): Sanitized {
  const data = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
  if (!isObject(data) && !Array.isArray(data)) return sanitize(text, options);
  const edits: Sanitized['edits'] = [];
  const cleaned = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"/g, (literal) => {
    const result = sanitize(JSON.parse(literal), options);
    edits.push(...result.edits);
    return result.edits.length > 0 ? JSON.stringify(result.text) : literal;
  });
  return { text: cleaned, edits };
}

const CLEANERS: Readonly<Record<TextKind, (text: string, options: SanitizeOptions) => Sanitized>> = {
  markdown: sanitize,
  title: sanitizeTitle,
  label: sanitizeLabel,
  branch: sanitizeBranch,
  commit: sanitizeCommitMessage,
  plain: sanitizePlain,
  data: sanitizeData,
};

export function cleanText(text: string, kind: TextKind, options: SanitizeOptions): Sanitized {
  return CLEANERS[kind](text, options);
}
