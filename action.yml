name: Apply safe outputs
description: Writes what an AI agent asked for to GitHub, as far as your policy allows, and exactly once.
branding: { icon: shield, color: green }
inputs:
  path:
    description: The recording, as downloaded from the agent's job.
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable.
  github-token:
    description: The token to write with.
    default: ${{ github.token }}
  github-token-for-extra-empty-commit:
    description: A personal token or an app's, with `contents` write. After a pull request or a push, it adds an empty commit, which starts CI.
  verdicts:
    description: The output of that name of the screen action, for a policy with `threat-detection`.
  types:
    description: Apply only these types, joined by commas, and leave the others to another job.
  staged:
    description: Preview every item in the step summary, and write nothing.
    default: 'false'
  strict:
    description: Fail the step if any line is rejected.
    default: 'false'
  temporary-ids:
    description: The `temporary-ids` outputs of earlier jobs, one a line.
  earlier-receipts:
    description: The `receipts` outputs of earlier jobs, one a line. A comment then says so if their push failed.
  head-sha:
    description: The `head_sha` output of the activate action. In a run that a comment started, a review is attached to this commit, and no later one is merged.
runs:
  using: node24
  main: dist/apply.js
outputs:
  receipts:
    description: One receipt for each line of the recording, as a JSON list, without previews and texts.
  receipts-file:
    description: The path of a JSON file with the whole receipts.
  temporary-ids:
    description: What this job and earlier ones created, by temporary id, for a later job's input.
  temporary_id_map:
    description: The same, under gh-aw's name.
  processed_count:
    description: How many items were applied, now or by an earlier attempt.
  # The outputs below are generated from the types by `npm run generate`.
  created_issue_number:
    description: The number of the first issue created.
  created_issue_url:
    description: The address of the first issue created.
  assign_to_agent_assigned:
    description: What the agent was assigned to, as `OWNER/NAME#NUMBER`, one a line.
  assign_to_agent_assignment_errors:
    description: The assignments that failed, also under `ignore-if-error`, with their reasons, one a line.
  assign_to_agent_assignment_error_count:
    description: How many assignments failed.
  session_number:
    description: The id of the first Copilot session started.
  session_url:
    description: The address of the first Copilot session started.
  comment_id:
    description: The id of the first comment posted.
  comment_url:
    description: The address of the first comment posted.
  created_pr_number:
    description: The number of the first pull request created.
  created_pr_url:
    description: The address of the first pull request created.
  push_commit_sha:
    description: The last commit of the first push.
  push_commit_url:
    description: The address of that commit.
  branch_name:
    description: The branch that holds the assets.
  upload_count:
    description: How many assets are published.
  created_discussion_number:
    description: The number of the first discussion created.
  created_discussion_url:
    description: The address of the first discussion created.
  create_discussion_errors:
    description: Why discussions could not be created, one a line.
  create_discussion_error_count:
    description: How many discussions could not be created.
  project-id:
    description: The node id of the first project created.
  project-number:
    description: The number of the first project created.
  project-url:
    description: The address of the first project created.
  item-id:
    description: The node id of the first project item changed.
  status-update-id:
    description: The node id of the first status update.
  check_run_url:
    description: The address of the first check run created.
  sarif_file:
    description: The path of the SARIF file that was uploaded.
  findings_count:
    description: How many code scanning alerts were uploaded.
  call_workflow_name:
    description: The first reusable workflow chosen, with no extension.
  call_workflow_payload:
    description: That workflow's inputs, as JSON.
  call_workflow_calls:
    description: The inputs of every reusable workflow chosen, by its name, as JSON.
  tools_reported:
    description: The missing tools, as a JSON list of `{tool, reason, alternatives}`.
  total_count:
    description: How many missing tools were reported.
  missing_data_reported:
    description: The missing data, as a JSON list of `{data_type, reason, context, alternatives}`.
  incomplete_reported:
    description: Why the task is unfinished, as a JSON list of `{reason, details}`.
  noop_message:
    description: Why the agent found nothing to do.
