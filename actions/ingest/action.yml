name: Ingest safe outputs
description: Validates and sanitizes what an agent recorded, and writes a clean recording to upload.
inputs:
  path:
    description: The path of the recording to check. By default, it is the recording of the run action or the setup action.
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`.
  redact:
    description: Secret values to remove from the recording, one per line. They are also found in base64 or URL encoding.
  strict:
    description: Fail the step if any line of the recording is rejected.
    default: 'false'
  samples:
    description: Use the samples of the policy instead of a recording.
    default: 'false'
outputs:
  path:
    description: The folder of the clean recording. Upload it as the artifact `safe-outputs`.
  artifact-name:
    description: A unique artifact name, for a run that has several recordings. It is `safe-outputs-` followed by 12 random characters.
  output:
    description: The result as JSON, with `items`, `errors` and `warnings`. It is not set if it is larger than 120 KiB.
  raw_output:
    description: The text of the recording as the agent left it, with secrets removed. It is not set if it is larger than 120 KiB.
  output_types:
    description: The types of the accepted items, separated by commas.
  citations:
    description: Pairs of types, separated by commas. `add-comment>create-issue` means that a comment uses the temporary id of a new issue.
  has_patch:
    description: It is `true` if an accepted item has a code change.
runs:
  using: node24
  main: ../../dist/ingest.js
