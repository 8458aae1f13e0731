import {
  assertInputObjectType,
  buildClientSchema,
  defaultFieldResolver,
  execute,
  GraphQLError,
  type GraphQLFieldResolver,
  type GraphQLSchema,
  getOperationAST,
  type IntrospectionQuery,
  parse,
  validate,
} from 'graphql';
import { ANONYMOUS, type Caller, forbid } from '../access.js';
import { Refusal } from '../errors.js';
import type { LoggedRequest } from '../faults.js';
import type { FakeRepo } from '../repo.js';
import { type Json, ok, type Reply } from '../route.js';
import type { Site } from '../site.js';
import { root } from './root.js';

const ERROR_TYPES: Record<number, string> = { 403: 'FORBIDDEN', 404: 'NOT_FOUND', 410: 'FORBIDDEN' };

let schema: Promise<GraphQLSchema> | undefined;

async function loadSchema(): Promise<GraphQLSchema> {
  const published = await import('@octokit/graphql-schema');
  const built = buildClientSchema(published.schema.json as IntrospectionQuery, { assumeValid: true });
  // GitHub documents this field behind a preview header, and its published schema lacks it.
  const fields = assertInputObjectType(built.getType('AgentAssignmentInput')).getFields();
  fields.model = { ...fields.customAgent, name: 'model' };
  return built;
}

export function isMutation(body: Json | undefined): boolean {
  try {
    return getOperationAST(parse(String(body?.query)), body?.operationName as string)?.operation === 'mutation';
  } catch {
    return false;
  }
}

/** An object's plain properties are its fields; a function gets the field's arguments. */
const fieldResolver: GraphQLFieldResolver<Json, unknown> = (source, args, context, info) => {
  if (!(info.fieldName in source) && info.fieldName !== 'clientMutationId') {
    throw new Error(`the fake does not serve ${info.parentType.name}.${info.fieldName}`);
  }
  return defaultFieldResolver(source, args, context, info);
};

export async function answerGraphql(
  site: Site<FakeRepo>,
  caller: Caller,
  { body = {}, headers }: LoggedRequest,
  violate: (problem: string) => void,
): Promise<Reply> {
  if (caller === ANONYMOUS) forbid(caller);
  schema ??= loadSchema();
  const features = String(headers['graphql-features']).split(',');
  if (
    /addAssigneesToAssignable/.test(String(body.query)) &&
    !features.includes('issues_copilot_assignment_api_support')
  )
    violate('assigning Copilot needs the GraphQL-Features header');
  const show = (error: GraphQLError): Json => {
    const cause = error.originalError;
    if (cause instanceof Refusal) {
      const detail = (cause.errors?.[0] as { message?: string } | undefined)?.message;
      return {
        ...error.toJSON(),
        type: ERROR_TYPES[cause.status] ?? 'UNPROCESSABLE',
        message: detail ?? cause.message,
      };
    }
    violate(error.message);
    return { ...error.toJSON() };
  };
  try {
    const document = parse(String(body.query));
    const problems = validate(await schema, document);
    if (problems.length > 0) return ok({ errors: problems.map(show) });
    const request = { variableValues: body.variables as Json, operationName: body.operationName as string };
    const rootValue = root({ site, caller });
    const { data, errors } = await execute({ schema: await schema, document, rootValue, fieldResolver, ...request });
    return ok({ data, errors: errors?.map(show) });
  } catch (error) {
    if (error instanceof GraphQLError) return ok({ errors: [show(error)] });
    throw error;
  }
}
