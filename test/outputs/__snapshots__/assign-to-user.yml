tools:
  - name: assign_to_user
    description: Assign people to an issue. Max 1 per run. On any issue. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        assignees:
          type: array
          items:
            type: string
          maxItems: 5
          description: Logins
        issue_number:
          type: string
          description: Number or temporary id
      required:
        - assignees
        - issue_number
requests:
  - GET /repos/acme/shop/issues/4: null
  - POST /repos/acme/shop/issues/4/assignees:
      assignees:
        - maintainer
