tools:
  - name: assign_milestone
    description: Put an issue in a milestone, given by its number or its title. Max 1 per run. On any issue. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        milestone_number:
          type: integer
        milestone_title:
          type: string
          maxLength: 256
        issue_number:
          type: string
          description: Number or temporary id
      required:
        - issue_number
requests:
  - GET /repos/acme/shop/issues/1: null
  - GET /repos/acme/shop/milestones?state=all&per_page=100: null
  - PATCH /repos/acme/shop/issues/1:
      milestone: 1
