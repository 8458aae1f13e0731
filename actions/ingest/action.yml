name: Ingest safe outputs
description: Validates and sanitizes what an agent recorded, and writes a clean recording to upload.
inputs:
  path:
    description: The raw recording. Default is the one that the setup action made.
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable.
  redact:
    description: Secret values, one a line, to redact wherever they stand, also in base64 or URL encoding.
  strict:
    description: Fail the step if any line is rejected.
    default: 'false'
  samples:
    description: Ingest the policy's samples in place of a recording.
    default: 'false'
outputs:
  path:
    description: The folder of the clean recording. Upload it as the artifact `safe-outputs`.
  artifact-name:
    description: A name to upload it under instead, where one run has several recordings. It is `safe-outputs-` and 12 random characters.
  output:
    description: The ingest result as JSON, with `items`, `errors` and `warnings`. Left out when it is over 120 KiB.
  raw_output:
    description: The raw recording's text, with secrets redacted. Left out when it is over 120 KiB.
  output_types:
    description: The types of the accepted items, joined by commas.
  citations:
    description: Which types use the temporary ids of which, such as `add-comment>create-issue`, joined by commas.
  has_patch:
    description: Whether an accepted item carries a code change.
runs:
  using: node24
  main: ../../dist/ingest.js
