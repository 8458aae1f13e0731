tools:
  - name: missing_tool
    description: Report a tool or permission that you needed and lacked. Max 1000 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        tool:
          type: string
          maxLength: 256
        reason:
          type: string
          maxLength: 65000
          description: What you needed it for
        alternatives:
          type: string
          maxLength: 65000
      required:
        - reason
requests: []
