/** The custom fields that an organization defines for its issues. */
import { list, object } from '../../lib/fields/composite.js';
import { required } from '../../lib/fields/field.js';
import { text } from '../../lib/fields/scalars.js';
import { Failure, Refusal } from '../../lib/util/errors.js';
import { canonicalJson, type JsonObject } from '../../lib/util/json.js';
import { includesName } from '../../lib/util/names.js';
import { fullName } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, CheckContext } from '../context.js';
import { dateFor, type Named, numberFor, optionIdFor, optionIdsFor } from '../shared/field-values.js';
import { allowedName, allowedNames } from '../shared/names.js';

export interface IssueField extends Named {
  readonly dataType: string;
  readonly options?: readonly Named[];
}

/** A field's value as the mutation takes it. */
type FieldValue = JsonObject & { readonly fieldId: string };

const BUILT_IN = ['title', 'body', 'state', 'labels', 'assignees', 'milestone', 'type'];

const FIELD_ID = 'field { ... on Node { id } }';
const FIELDS = `query ($owner: String!, $repo: String!) {
  repository(owner: $owner, name: $repo) {
    issueFields(first: 100) {
      nodes {
        ... on Node { id }
        ... on IssueFieldCommon { name dataType }
        ... on IssueFieldSingleSelect { options { id name } }
        ... on IssueFieldMultiSelect { options { id name } }
      }
    }
  }
}`;
const VALUES = `query ($id: ID!) {
  node(id: $id) {
    ... on Issue {
      issueFieldValues(first: 100) {
        nodes {
          ... on IssueFieldValueCommon { ${FIELD_ID} }
          ... on IssueFieldTextValue { textValue: value }
          ... on IssueFieldDateValue { dateValue: value }
          ... on IssueFieldNumberValue { numberValue: value }
          ... on IssueFieldSingleSelectValue { singleSelectOptionId: optionId }
          ... on IssueFieldMultiSelectValue { options { id } }
        }
      }
    }
  }
}`;
const SET = 'mutation ($input: SetIssueFieldValueInput!) { setIssueFieldValue(input: $input) { issue { id } } }';

export async function fetchIssueFields({ github, repo }: ApplyContext): Promise<readonly IssueField[]> {
  type Reply = { repository: { issueFields: { nodes: IssueField[] } | null } };
  return (await github.query<Reply>(FIELDS, { ...repo })).repository.issueFields?.nodes ?? [];
}

export function noSuchField({ repo }: ApplyContext, fields: readonly IssueField[], name: string): Failure {
  const known = fields.map((field) => field.name).join(', ') || 'none';
  return new Failure(`${fullName(repo)} has no issue field ${quote(name)}. Its fields are: ${known}.`);
}

/** The name as the policy spells it. Refuses a built-in field, and one that `allowed-fields` lacks. */
export function allowedField(name: string, allowed: readonly string[] | undefined): string {
  if (includesName(BUILT_IN, name))
    throw new Refusal(`${quote(name)} is not a custom field. Use the tool that sets it, if you have one.`);
  return allowedName(name, { allowed }, 'field');
}

export function toFieldValue(context: ApplyContext, field: IssueField, value: string): FieldValue {
  const { id: fieldId, dataType, options = [] } = field;
  if (dataType === 'NUMBER') return { fieldId, numberValue: numberFor(field, value) };
  if (dataType === 'DATE') return { fieldId, dateValue: dateFor(field, value) };
  if (dataType === 'SINGLE_SELECT') return { fieldId, singleSelectOptionId: optionIdFor(field, options, value) };
  if (dataType === 'MULTI_SELECT') return { fieldId, multiSelectOptionIds: optionIdsFor(field, options, value) };
  // The gate cannot know which values are free text, and must leave an option's name as it is.
  return { fieldId, textValue: context.clean(value, 'title') };
}

/** The values that an issue has now. */
export async function fetchFieldValues({ github }: ApplyContext, id: string): Promise<FieldValue[]> {
  type Value = JsonObject & { field: { id: string } | null; options?: { id: string }[] };
  const { node } = await github.query<{ node: { issueFieldValues: { nodes: Value[] } | null } }>(VALUES, { id });
  return (node.issueFieldValues?.nodes ?? []).map(({ field, options, ...value }) => ({
    fieldId: field?.id ?? '',
    ...value,
    ...(options && { multiSelectOptionIds: options.map((option) => option.id).sort() }),
  }));
}

export function hasValue(present: readonly FieldValue[], value: FieldValue): boolean {
  return present.some((one) => canonicalJson(one) === canonicalJson(value));
}

export async function setFieldValues(
  { github }: ApplyContext,
  issueId: string,
  issueFields: JsonObject[],
): Promise<void> {
  await github.mutate(SET, { input: { issueId, issueFields } });
}

/** The `fields` of a new issue. */
export const NEW_ISSUE_FIELDS = list(
  {
    ...object({ name: required(text()), value: required(text('A date is YYYY-MM-DD')) }),
    text: 'plain',
    maxLength: 256,
  },
  'Custom issue fields',
  { maxItems: 25, unkeyed: true },
);

type NamedValues = readonly { readonly name: string; readonly value: string }[];

/** The item with only the `fields` that the policy lets it set, which by default is none. */
export function withAllowedFields<Item extends { readonly fields?: NamedValues }>(
  item: Item,
  allowed: readonly string[] | undefined,
  context: CheckContext,
): Item {
  const { fields = [], ...rest } = item;
  if (fields.length > 0 && !allowed?.length) {
    if (context.duringToolCall) throw new Refusal('The policy has no "allowed-fields", so leave "fields" out.');
    context.warn('The policy has no "allowed-fields", so "fields" was dropped.');
  }
  const names = allowed?.length
    ? allowedNames(
        fields.map(({ name }) => name),
        { allowed },
        'field',
        context,
      )
    : [];
  const kept = fields.filter(({ name }) => includesName(names, name));
  return kept.length > 0 ? { ...item, fields: kept } : (rest as Item);
}

/** Fills in a new issue's empty fields, so that a re-run keeps what a person has set since. A bad value is a warning. */
export async function fillFields(context: ApplyContext, issueId: string, given: NamedValues): Promise<void> {
  const fields = await fetchIssueFields(context);
  // In a preview the new issue does not exist, so it has no id.
  const present = issueId ? await fetchFieldValues(context, issueId) : [];
  const values = new Map<string, FieldValue>();
  for (const { name, value } of given) {
    try {
      const field = fields.find((one) => includesName([one.name], name));
      if (!field) throw noSuchField(context, fields, name);
      if (!present.some(({ fieldId }) => fieldId === field.id))
        values.set(field.id, toFieldValue(context, field, value));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      context.warn(`${error.message} It was not set.`);
    }
  }
  if (values.size > 0) await setFieldValues(context, issueId, [...values.values()]);
}
