tools:
  - name: set_issue_type
    description: Set an issue's type. Max 5 per run. On any issue. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        issue_type:
          type: string
          description: Such as Bug; "" clears it
        issue_number:
          type: string
          description: Number or temporary id
      required:
        - issue_type
        - issue_number
requests:
  - GET /repos/acme/shop/issues/1: null
  - PATCH /repos/acme/shop/issues/1:
      type: Bug
