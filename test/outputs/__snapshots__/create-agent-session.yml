tools:
  - name: create_agent_session
    description: Give a task to the Copilot coding agent. Max 1 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        body:
          type: string
          maxLength: 65000
          description: The whole task, in Markdown
      required:
        - body
requests:
  - POST /agents/repos/acme/shop/tasks:
      prompt: Round the total once, after the sum is taken, and add a test.
