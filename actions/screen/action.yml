name: Screen safe outputs
description: Has a model judge each item before it is written. Run it in a job of its own, with no write token.
inputs:
  path:
    description: The folder of the downloaded recording.
    required: true
  engine:
    description: claude, codex or copilot, which an earlier step must install.
    required: true
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable.
  prompt:
    description: Added to the model's instructions.
  model:
    description: The model to use.
  command:
    description: The program that takes the place of the engine's own.
  args:
    description: Further arguments of the engine, as a YAML list.
  env:
    description: The names of the step's variables that the engine gets, separated by spaces or lines.
  max-turns:
    description: The most turns that Claude Code may take.
  max-ai-credits:
    description: The most that Claude Code or Copilot may spend, in US cents.
  timeout-minutes:
    description: The engine's time limit.
    default: '5'
  sandbox:
    description: With false, the engine has the runner's network, files and variables.
    default: 'true'
outputs:
  verdicts:
    description: The verdicts. Make this an output of the job, and pass it to the apply action's input of that name.
  usage-path:
    description: The folder of a file with the cost. Upload it as the artifact `safe-outputs-screening`, and `logs` counts it.
runs:
  using: node24
  main: ../../dist/screen.js
