tools:
  - name: add_reviewer
    description: "Request reviews of a pull request. Max 3 per run. On any pull request. Reviewers: reviewer. Teams: core. Calls are real, and carried out after you finish."
    inputSchema:
      type: object
      properties:
        reviewers:
          type: array
          items:
            type: string
          maxItems: 15
          description: Logins, or copilot
        team_reviewers:
          type: array
          items:
            type: string
          maxItems: 15
          description: Team slugs
        pull_request_number:
          type: string
          description: Number or temporary id
      required:
        - pull_request_number
requests:
  - GET /repos/acme/shop/pulls/5: null
  - POST /repos/acme/shop/pulls/5/requested_reviewers:
      reviewers:
        - reviewer
      team_reviewers:
        - core
