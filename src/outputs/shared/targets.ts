import { Refusal } from '../../lib/util/errors.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { FetchedTarget, Target } from '../context.js';

/** `acme/shop#12`. */
export function nameOf({ repo, number }: Target): string {
  return `${fullName(repo)}#${number}`;
}

/** Refuses a target that lacks the title prefix or one of the labels that the two named options require. */
export function checkTitleAndLabels<Prefix extends string, Labels extends string>(
  target: FetchedTarget,
  options: NoInfer<{ readonly [K in Prefix]?: string } & { readonly [K in Labels]?: readonly string[] }>,
  prefixOption: Prefix,
  labelsOption: Labels,
): void {
  const prefix: string = options[prefixOption] ?? '';
  if (!target.title.startsWith(prefix)) {
    throw new Refusal(
      `The title of ${nameOf(target)} does not start with ${JSON.stringify(prefix)} ("${prefixOption}").`,
    );
  }
  const labels: readonly string[] = options[labelsOption] ?? [];
  const missing = labels.filter((name) => !includesName(target.labels, name));
  if (missing.length > 0) {
    throw new Refusal(`${nameOf(target)} lacks the label ${missing.map(quote).join(', ')} ("${labelsOption}").`);
  }
}
