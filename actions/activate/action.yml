name: Activate an agent
description: Decides whether an agent may run, by the actor's role, a slash command, a deadline and the repository's state. A refusal does not fail the step.
inputs:
  github-token:
    description: The token for the checks, the reaction, the status comment, the label and the lock.
    default: ${{ github.token }}
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable, if it is set.
  roles:
    description: Who may start the run, joined by commas (admin, maintainer, write, triage, read), or `all`. Schedules, manual runs, the merge queue, and a `workflow_run` that follows no fork's run are exempt.
    default: admin,maintainer
  bots:
    description: The bots that may start the run whatever `roles` says, joined by commas, such as `dependabot,renovate`.
  skip-roles:
    description: The roles that never start the run, joined by commas.
  skip-bots:
    description: The accounts that never start the run, joined by commas.
  command:
    description: Names, joined by commas. The body or comment must start with one, as `/name`. Events with no text are exempt.
  stop-after:
    description: An ISO time from which no run is activated. With no zone, it is in UTC.
  skip-if-match:
    description: A search for issues and pull requests, such as `repo:acme/shop is:pr is:open label:deps`. The run is skipped if it finds something.
  max-matches:
    description: Skip at this many results or more. Default is 1.
  skip-if-no-match:
    description: A search that must find something.
  min-matches:
    description: Skip below this many results. Default is 1.
  skip-if-check-failing:
    description: A branch. The run is skipped while one of its checks fails or has not finished.
  include-checks:
    description: The only checks that count, one a line.
  exclude-checks:
    description: The checks that do not count, one a line.
  allow-pending-checks:
    description: With `true`, a check that has not finished does not count.
  reaction:
    description: Added to what started the run. One of eyes, +1, -1, laugh, confused, heart, hooray, rocket and none.
  status-comment:
    description: With `true`, a status comment is posted, and with `false` none. By default the policy's `messages` decide.
  remove-label:
    description: With `true`, the label whose adding started the run is removed.
  lock-issue:
    description: With `true`, the issue that started the run is locked, until the unlock action runs.
outputs:
  activated:
    description: Whether the agent may run.
  is_team_member:
    description: Whether the role check passed, or did not apply.
  result:
    description: One of authorized, safe_event, insufficient_permissions, api_error, no_command, skipped and expired.
  user_permission:
    description: The actor's role, where it was looked up.
  error_message:
    description: Why the run was not activated.
  text:
    description: The sanitized title and body, or comment, that started an activated run.
  title:
    description: The title alone.
  body:
    description: The body or comment alone.
  slash_command:
    description: The name of the command that was given.
  comment_id:
    description: The id of the status comment that was posted.
  comment_url:
    description: Its address.
  comment_repo:
    description: Its repository.
  issue_locked:
    description: It is `true` if this step locked the issue, or tried to.
  head_repo:
    description: After a comment on a pull request, the repository that holds its head, as OWNER/NAME. Compare it with `github.repository` before you check the head out.
  head_sha:
    description: The head of the pull request that started an activated run, for the apply action's `head-sha`. After a comment, the token must be able to read pull requests.
runs:
  using: node24
  main: ../../dist/activate.js
