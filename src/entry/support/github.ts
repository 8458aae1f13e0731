import * as core from '@actions/core';
import { defaults } from '@actions/github/lib/utils';
import { type Connection, connectionFrom } from '../../lib/run-context/environment.js';

/** The connection of an action, with the token from its `github-token` input. */
export function connectionInput(): Connection {
  const connection = connectionFrom(process.env);
  return { ...connection, token: core.getInput('github-token') || connection.token };
}

/** A `fetch` that goes through the runner's proxy, where it has one. */
export const runnerFetch = defaults.request?.fetch as typeof fetch | undefined;
