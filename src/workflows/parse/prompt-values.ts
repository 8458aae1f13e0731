const CONTEXT =
  'actor|event_name|job|repository|repository_owner|run_attempt|run_id|run_number|server_url|sha|workflow|workspace';
const POSTS = 'issue|pull_request|discussion|comment|review|release|milestone';
const RUNS = 'workflow_run|workflow_job|check_run|check_suite';

/** Values whose text an outsider cannot choose. Payloads and external ids are excluded: their sender writes them. */
const ALLOWED = [
  new RegExp(`^github\\.(${CONTEXT})$`),
  /^github\.event\.(?!.*(payload\.|external_id))(\w+\.)*(id|number|sha|\w+_(id|number|sha))$/,
  new RegExp(`^github\\.event\\.(${POSTS}|${RUNS}|deployment_status)\\.(state|status|conclusion|html_url)$`),
  /^github\.event\.(action|before|after|workflow_run\.(event|run_attempt)|release\.(name|tag_name))$/,
  /^github\.event\.(repository\.(default_branch|name|full_name)|discussion\.category\.name|deployment\.environment)$/,
  /^(needs|steps|inputs|env|vars|github\.event\.inputs)(\.[\w-]+)+$/,
];

/** Whether a prompt may show the value at a dotted path, such as `github.event.issue.number`. */
export function isPromptValue(path: string): boolean {
  return ALLOWED.some((form) => form.test(path.toLowerCase()));
}

/** The texts for which `{{#if}}` fails, as in gh-aw. */
export const FALSE_TEXTS: readonly string[] = ['', 'false', '0', 'null', 'undefined'];
