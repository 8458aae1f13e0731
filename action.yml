name: Apply safe outputs
description: Writes to GitHub what an AI agent asked for and your policy allows. A re-run does not write anything twice.
branding: { icon: shield, color: green }
inputs:
  path:
    description: The folder of the recording, which you downloaded from the agent's job.
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`.
  github-token:
    description: The token that writes to GitHub.
    default: ${{ github.token }}
  github-token-for-extra-empty-commit:
    description: A personal access token or an app's token that can write `contents`. After a pull request or a push, it adds an empty commit, so that your CI starts.
  verdicts:
    description: The output `verdicts` of the screen action. You need it if the policy has `threat-detection`.
  types:
    description: The types to apply, separated by commas. The other types are left for another job. By default, all types are applied.
  staged:
    description: Show a preview of every item in the step summary, and write nothing to GitHub.
    default: 'false'
  strict:
    description: Fail the step if any line of the recording is rejected.
    default: 'false'
  temporary-ids:
    description: The `temporary-ids` outputs of earlier write jobs, one per line.
  earlier-receipts:
    description: The `receipts` outputs of earlier write jobs, one per line. If a push failed there, a comment on that pull request starts with a warning.
  head-sha:
    description: The output `head_sha` of the activate action. If a comment started the run, a review is attached to this commit, and a newer commit is not merged.
runs:
  using: node24
  main: dist/apply.js
outputs:
  receipts:
    description: A JSON list that says what happened to each line of the recording. The previews and the texts of the items are left out.
  receipts-file:
    description: The path of a JSON file with the complete receipts.
  temporary-ids:
    description: A JSON map from each temporary id to what this job or an earlier one created. Pass it to the input `temporary-ids` of a later job.
  temporary_id_map:
    description: The same as `temporary-ids`, under the name that gh-aw uses.
  processed_count:
    description: How many items were applied, now or by an earlier attempt.
  # The outputs below are generated from the types by `npm run generate`.
  created_issue_number:
    description: The number of the first issue created.
  created_issue_url:
    description: The URL of the first issue created.
  assign_to_agent_assigned:
    description: The issues and pull requests that Copilot was assigned to, as `OWNER/NAME#NUMBER`, one per line.
  assign_to_agent_assignment_errors:
    description: The assignments that failed and their reasons, one per line. It includes those that `ignore-if-error` skipped.
  assign_to_agent_assignment_error_count:
    description: How many assignments failed.
  session_number:
    description: The id of the first Copilot session started.
  session_url:
    description: The URL of the first Copilot session started.
  comment_id:
    description: The id of the first comment posted.
  comment_url:
    description: The URL of the first comment posted.
  created_pr_number:
    description: The number of the first pull request created.
  created_pr_url:
    description: The URL of the first pull request created.
  push_commit_sha:
    description: The SHA of the last commit of the first push.
  push_commit_url:
    description: The URL of the last commit of the first push.
  branch_name:
    description: The branch that stores the uploaded files.
  upload_count:
    description: How many files were uploaded, now or by an earlier attempt.
  created_discussion_number:
    description: The number of the first discussion created.
  created_discussion_url:
    description: The URL of the first discussion created.
  create_discussion_errors:
    description: The reasons why discussions could not be created, one per line.
  create_discussion_error_count:
    description: How many discussions could not be created.
  project-id:
    description: The node id of the first project created.
  project-number:
    description: The number of the first project created.
  project-url:
    description: The URL of the first project created.
  item-id:
    description: The node id of the first project item changed.
  status-update-id:
    description: The node id of the first status update.
  check_run_url:
    description: The URL of the first check run created.
  sarif_file:
    description: The path of the SARIF file that was uploaded.
  findings_count:
    description: How many code scanning alerts were uploaded.
  call_workflow_name:
    description: The name of the first reusable workflow that the agent chose, without the file extension.
  call_workflow_payload:
    description: The inputs for the first reusable workflow that the agent chose, as JSON.
  call_workflow_calls:
    description: A JSON map from the name of each chosen reusable workflow to its inputs.
  tools_reported:
    description: The missing tools, as a JSON list of `{tool, reason, alternatives}`.
  total_count:
    description: How many missing tools were reported.
  missing_data_reported:
    description: The missing data, as a JSON list of `{data_type, reason, context, alternatives}`.
  incomplete_reported:
    description: Why the task is unfinished, as a JSON list of `{reason, details}`.
  noop_message:
    description: The agent's explanation of why there was nothing to do.
