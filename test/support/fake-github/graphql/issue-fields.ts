/** The custom fields that an organization defines for its issues. */
import { refuse } from '../errors.js';
import type { Issue, IssueField } from '../model.js';
import type { FakeRepo } from '../repo.js';
import type { Json } from '../route.js';
import { connection } from './connection.js';
import { lookUp, unresolved, type Viewer } from './lookup.js';

/** By data type: the end of its GraphQL names, and the input that sets it. */
const KINDS = {
  TEXT: ['Text', 'textValue'],
  NUMBER: ['Number', 'numberValue'],
  DATE: ['Date', 'dateValue'],
  SINGLE_SELECT: ['SingleSelect', 'singleSelectOptionId'],
  MULTI_SELECT: ['MultiSelect', 'multiSelectOptionIds'],
} as const;

const showOption = (name: string): Json => ({ id: `IFO_${name}`, name });

function showField({ name, dataType, options = [] }: IssueField): Json {
  const __typename = `IssueField${KINDS[dataType][0]}`;
  return { __typename, id: `IF_${name.replaceAll(' ', '')}`, name, dataType, options: options.map(showOption) };
}

export function issueFields(repo: FakeRepo): unknown {
  return connection(repo.issueFields, showField);
}

export function issueFieldValues(repo: FakeRepo, { fields = {} }: Issue): unknown {
  return connection(
    repo.issueFields.filter(({ name }) => name in fields),
    (field) => {
      const value = fields[field.name];
      const __typename = `IssueField${KINDS[field.dataType][0]}Value`;
      const options = [value].flat().map(String).map(showOption);
      return { __typename, field: showField(field), value, optionId: options[0]?.id, options };
    },
  );
}

export const issueFieldMutations = {
  setIssueFieldValue(viewer: Viewer, input: { issueId: string; issueFields: Json[] }): Json {
    const { repo, node } = lookUp(viewer, input.issueId, 'write', 'issue');
    for (const given of input.issueFields) {
      const field = repo.issueFields.find((one) => showField(one).id === given.fieldId) ?? unresolved(given.fieldId);
      const raw = given[KINDS[field.dataType][1]] ?? refuse(422, `The value does not fit the field ${field.name}`);
      const named = (id: unknown): string => field.options?.find((name) => `IFO_${name}` === id) ?? unresolved(id);
      const value = Array.isArray(raw) ? raw.map(named) : field.options ? named(raw) : raw;
      if (!given.suggest) node.fields = { ...node.fields, [field.name]: value };
    }
    return { issue: { id: node.nodeId } };
  },
};
