import type { Field } from '../../lib/fields/field.js';
import { boolean } from '../../lib/fields/scalars.js';
import { Refusal } from '../../lib/util/errors.js';
import { either, quote } from '../../lib/util/text.js';

/** The option that lets items change a field. Its key alone, with no value, is `true`. */
export function permit(field: string, description = `Items may change \`${field}\`.`): Field<boolean, false> {
  return boolean(description, { whenNull: true, aliases: [`allow-${field}`] });
}

/** The fields that a policy names. Where it names none, the usual ones that it does not set to `false`. */
export function namedOrUsual<Name extends string>(
  options: Partial<Record<NoInfer<Name>, boolean>>,
  all: readonly Name[],
  usual: readonly NoInfer<Name>[],
): Name[] {
  const named = all.filter((name) => options[name]);
  return named.length > 0 ? named : usual.filter((name) => options[name] !== false);
}

/** The fields that a tool need not offer. */
export function notPermitted(all: readonly string[], permitted: readonly string[]): string[] {
  return [...all.filter((name) => !permitted.includes(name)), ...(permitted.includes('body') ? [] : ['operation'])];
}

export function checkAnyPermitted(permitted: readonly string[]): string | undefined {
  return permitted.length === 0 ? 'these options leave no field that an item may change. Permit one.' : undefined;
}

/** Refuses an update that changes nothing, or a field that the policy does not permit. */
export function checkChanges<Item extends object>(
  item: Item,
  all: readonly string[],
  permitted: readonly string[],
): Item {
  const given = all.filter((name) => name in item);
  const choices = either(permitted.map(quote));
  const forbidden = given.filter((name) => !permitted.includes(name));
  if (forbidden.length > 0) {
    throw new Refusal(`The policy does not permit changing ${either(forbidden.map(quote))}. Send only ${choices}.`);
  }
  if (given.length === 0) throw new Refusal(`There is nothing to change. Give ${choices}.`);
  return item;
}
