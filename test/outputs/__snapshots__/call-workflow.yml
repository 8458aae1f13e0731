tools:
  - name: release
    description: Run the release workflow as a part of this run. Max 1 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        inputs:
          type: object
          additionalProperties:
            type: string
          description: Values by input name
requests: []
