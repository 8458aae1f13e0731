tools:
  - name: missing_data
    description: Report data that you needed and lacked, instead of guessing. Max 20 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        data_type:
          type: string
          maxLength: 256
        reason:
          type: string
          maxLength: 65000
          description: What you needed it for
        alternatives:
          type: string
          maxLength: 65000
requests: []
