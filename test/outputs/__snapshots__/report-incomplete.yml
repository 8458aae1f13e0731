tools:
  - name: report_incomplete
    description: Report that you could not finish the task, and why. Max 5 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        reason:
          type: string
          maxLength: 65000
        details:
          type: string
          maxLength: 65000
      required:
        - reason
requests: []
