name: Activate an agent
description: Decides whether an agent may run, by the actor's role, a slash command and a deadline. A refusal does not fail the step.
inputs:
  github-token:
    description: The token that looks up the role, reacts, and posts the status comment.
    default: ${{ github.token }}
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable, if it is set.
  roles:
    description: Who may start the run, joined by commas (admin, maintainer, write, triage, read), or `all`. Schedules, manual runs and `workflow_run` are exempt.
    default: admin,maintainer
  bots:
    description: The bots that may start the run whatever `roles` says, joined by commas, such as `dependabot,renovate`.
  command:
    description: Names, joined by commas. The body or comment must start with one, as `/name`. Events with no text are exempt.
  stop-after:
    description: An ISO time from which no run is activated. With no zone, it is in UTC.
  reaction:
    description: Added to what started the run. One of eyes, +1, -1, laugh, confused, heart, hooray, rocket and none.
outputs:
  activated:
    description: Whether the agent may run.
  is_team_member:
    description: Whether the role check passed, or did not apply.
  result:
    description: One of authorized, safe_event, insufficient_permissions, api_error, no_command and expired.
  user_permission:
    description: The actor's role, where it was looked up.
  error_message:
    description: Why the run was not activated.
  text:
    description: The sanitized title and body, or comment, that started an activated run.
  head_sha:
    description: The head of the pull request that started an activated run, for the apply action's `head-sha`. After a comment, the token must be able to read pull requests.
runs:
  using: node24
  main: ../../dist/activate.js
