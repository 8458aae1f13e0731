tools:
  - name: link_sub_issue
    description: Make an issue a sub-issue of another. Max 5 per run. On any issue. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        sub_issue_number:
          type: string
          description: Number or temporary id
        parent_issue_number:
          type: string
          description: Number or temporary id
      required:
        - sub_issue_number
        - parent_issue_number
requests:
  - GET /repos/acme/shop/issues/1: null
  - GET /repos/acme/shop/issues/4: null
  - GET /repos/acme/shop/issues/1/sub_issues?per_page=100: null
  - POST /repos/acme/shop/issues/1/sub_issues:
      sub_issue_id: 5000008
