tools:
  - name: noop
    description: Say that nothing needs doing, and why. Use it when you call no other tool. Max 1 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        message:
          type: string
          maxLength: 65000
      required:
        - message
requests: []
