name: Activate an agent
description: Decides whether an agent may run, by the actor's role, a slash command, a deadline and the repository's state. A refusal does not fail the step.
inputs:
  github-token:
    description: The token for the checks, the reaction, the status comment, the label and the lock.
    default: ${{ github.token }}
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`. This action also works without a policy.
  roles:
    description: The repository roles that may start the run, separated by commas, or `all`. The roles are `admin`, `maintainer`, `write`, `triage` and `read`. The role is not checked for a schedule, a manual run, the merge queue, or a `workflow_run` event that does not come from a fork.
    default: admin,maintainer
  bots:
    description: The bots that may start the run, separated by commas, such as `dependabot,renovate`. `roles` does not apply to them.
  skip-roles:
    description: Skip the run if the actor has one of these roles. Separate them by commas.
  skip-bots:
    description: Skip the run if the actor is one of these accounts. Separate them by commas.
  command:
    description: The names of slash commands, separated by commas. The body or the comment must start with one of them, as `/name`. This is not checked for an event that has no text.
  stop-after:
    description: A time in ISO 8601 format. From that time on, every run is skipped. A time without a zone is in UTC.
  skip-if-match:
    description: A search for issues and pull requests, such as `repo:acme/shop is:pr is:open label:deps`. The run is skipped if it finds something.
  max-matches:
    description: Skip the run if `skip-if-match` finds at least this many results. The default is 1.
  skip-if-no-match:
    description: A search for issues and pull requests. The run is skipped if it finds nothing.
  min-matches:
    description: Skip the run if `skip-if-no-match` finds fewer results than this. The default is 1.
  skip-if-check-failing:
    description: The name of a branch. The run is skipped if a check on that branch has failed or has not finished.
  include-checks:
    description: The only checks that `skip-if-check-failing` looks at, one per line.
  exclude-checks:
    description: The checks that `skip-if-check-failing` ignores, one per line.
  allow-pending-checks:
    description: With `true`, `skip-if-check-failing` ignores checks that have not finished.
  reaction:
    description: The reaction to add to what started the run. It is `eyes`, `+1`, `-1`, `laugh`, `confused`, `heart`, `hooray`, `rocket` or `none`.
  status-comment:
    description: Whether to post a status comment. By default, one is posted if `messages` in the policy has a text for it.
  remove-label:
    description: With `true`, if adding a label started the run, that label is removed.
  lock-issue:
    description: With `true`, the issue that started the run is locked, until the unlock action runs.
outputs:
  activated:
    description: It is `true` if the agent may run.
  is_team_member:
    description: It is `true` if the actor passed the role check, or if no role check was needed.
  result:
    description: The reason for the decision. The agent may run with `authorized` or `safe_event`. It may not with `insufficient_permissions`, `api_error`, `no_command`, `skipped` or `expired`.
  user_permission:
    description: The role of the actor, if it was looked up.
  error_message:
    description: Why the run was not activated.
  text:
    description: The text that started the run, after sanitizing. It is the title and the body, or the comment. It is empty if the run is not activated.
  title:
    description: Only the title from `text`.
  body:
    description: Only the body or the comment from `text`.
  slash_command:
    description: The name of the command that was given.
  comment_id:
    description: The id of the status comment that was posted.
  comment_url:
    description: The URL of the status comment.
  comment_repo:
    description: The repository of the status comment.
  issue_locked:
    description: It is `true` if this step locked the issue, or tried to.
  head_repo:
    description: If a comment on a pull request started the run, the repository that the pull request comes from, as `OWNER/NAME`. Compare it with `github.repository` before you check out that code.
  head_sha:
    description: The latest commit of the pull request that started the run. Pass it to the input `head-sha` of the apply action. If a comment started the run, the token needs read access to pull requests.
runs:
  using: node24
  main: ../../dist/activate.js
