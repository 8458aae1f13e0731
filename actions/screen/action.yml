name: Screen safe outputs
description: Lets a model check each item for threats before it is written. Run it in a separate job that has no write token.
inputs:
  path:
    description: The folder of the downloaded recording.
    required: true
  engine:
    description: The engine, which is `claude`, `codex` or `copilot`. An earlier step must install it.
    required: true
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`.
  prompt:
    description: Text to add to the instructions of the model.
  model:
    description: The model to use.
  command:
    description: A program to run instead of the engine's usual program.
  args:
    description: Extra command-line arguments for the engine, as a YAML list.
  env:
    description: The names of the environment variables to pass on to the engine, separated by spaces or line breaks.
  max-turns:
    description: The maximum number of turns. Only Claude Code and Copilot support this.
  max-ai-credits:
    description: The maximum amount to spend, in US cents. Only Claude Code and Copilot support this.
  timeout-minutes:
    description: The time limit of the engine, in minutes.
    default: '5'
  sandbox:
    description: Run the engine in the sandbox. With `false`, it can use the network, files and environment variables of the runner.
    default: 'true'
outputs:
  verdicts:
    description: The model's decision on each item. Make it an output of the job, and pass it to the input `verdicts` of the apply action.
  passed:
    description: It is `true` if the model checked every item and found no threat.
  usage-path:
    description: A folder with a file that has the cost of the screening. Upload it as the artifact `safe-outputs-screening`, so that `logs` includes this cost.
runs:
  using: node24
  main: ../../dist/screen.js
